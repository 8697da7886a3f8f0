name: two-mode
description: The two-mode flow's Lyapunov spectrum. The benchmark sets the parameters of direct, as it does its peer's.

system:
  model: two-mode

stages:
  trajectory: {kind: integrate, start: [0.44, 0, -0.39, 0.07], time: 1000}
  direct:     {kind: lyapunov, needs: [trajectory]}
