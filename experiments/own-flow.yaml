# yaml-language-server: $schema=../schemas/experiment.schema.json
description: A template for a flow of your own. Change the variables, the equations and the start.

system:
  variables: [x, y, z]
  parameters: {a: 35, b: 3, c: 28}     # Chen's flow
  equations:
    x: a*(y - x)
    y: (c - a)*x - x*z + c*y
    z: x*y - b*z

stages:
  trajectory: {kind: integrate, start: [3, 5, 19], time: 1000}     # about 2000 loops
  cycles:     {kind: find_cycles, needs: [trajectory], max_period: 3}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: weigh, needs: [stability, trajectory], observables: {square: x^2}}
