# yaml-language-server: $schema=../schemas/experiment.schema.json
name: pendulum
description: The driven pendulum, whose cycles may wind over the top.

system:
  model: pendulum

stages:
  trajectory: {kind: integrate, start: [0.2, 0], time: 20000}
  strobe:     {kind: section, needs: [trajectory]}
  cycles:     {kind: find_cycles, needs: [trajectory], max_period: 18*pi}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: weigh, needs: [stability, trajectory], observables: {spin: v, kinetic: v^2/2}}
  direct:     {kind: lyapunov, needs: [trajectory]}
