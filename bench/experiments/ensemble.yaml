name: ensemble
description: The two-mode flow's Lyapunov spectrum. The benchmark sets the parameters of direct, as it does its peer's.

system:
  model: two-mode

stages:
  wave:       {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave], time: 1000}
  direct:     {kind: lyapunov, needs: [trajectory]}
