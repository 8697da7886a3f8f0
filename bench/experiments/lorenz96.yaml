name: lorenz96
description: The Lyapunov spectrum of Lorenz-96. The benchmark sets the parameters of direct, as it does its peer's.

system:
  model: lorenz-96

stages:
  trajectory:
    kind: integrate
    start: [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    time: 100
    interval: 1
  direct: {kind: lyapunov, needs: [trajectory]}
