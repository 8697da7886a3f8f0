# yaml-language-server: $schema=../schemas/experiment.schema.json
name: duffing
description: The forced Duffing oscillator, with its strobe and its cycles of up to six forcing periods.

system:
  model: duffing

stages:
  trajectory: {kind: integrate, start: [0.1, 0.25], time: 20000}
  strobe:     {kind: section, needs: [trajectory]}
  cycles:     {kind: find_cycles, needs: [trajectory], max_period: 12*pi}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: weigh, needs: [stability, trajectory], observables: {power: gamma*v*cos(omega*t), friction: delta*v^2}}
  direct:     {kind: lyapunov, needs: [trajectory]}
