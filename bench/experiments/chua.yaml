name: chua
description: The Lyapunov spectrum of Chua's circuit. The benchmark sets the parameters of direct, as it does its peer's.

system:
  variables: [x, y, z]
  parameters: {alpha: 15.6, beta: 28}
  define: {m0: -8/7, m1: -5/7}
  equations:
    x: alpha*(y - x - m1*x - (m0 - m1)/2*(abs(x + 1) - abs(x - 1)))
    y: x - y + z
    z: -beta*y

stages:
  trajectory: {kind: integrate, start: [0.7, 0, 0], time: 200}
  direct:     {kind: lyapunov, needs: [trajectory]}
