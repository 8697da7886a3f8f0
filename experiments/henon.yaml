# yaml-language-server: $schema=../schemas/experiment.schema.json
name: henon
description: The cycles of Hénon's map, and its Lyapunov exponent from them and directly.

system:
  model: henon

stages:
  trajectory: {kind: integrate, start: [0.1, 0.1], time: 20000}
  cycles:     {kind: find_cycles, needs: [trajectory], max_period: 20, effort: 10}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}
  direct:     {kind: lyapunov, needs: [trajectory], time: 20000}
