name: kuramoto-sivashinsky
description: Eight Lyapunov exponents of a field. The benchmark sets the rest of direct, as it does its peer's.

system:
  model: kuramoto-sivashinsky

stages:
  trajectory: {kind: integrate, profile: {u: cos(2*pi*x/L) + 0.1*sin(6*pi*x/L)}, time: 400, step: 0.05, interval: 4}
  direct:     {kind: lyapunov, needs: [trajectory], exponents: 8, step: 0.05}
