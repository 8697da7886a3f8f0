name: jerk
description: The Lyapunov spectrum of a chaotic flow with tanh and exp. The benchmark sets the parameters of direct, as it does its peer's.

system:
  variables: [x, y, z]
  parameters: {damping: 0.5, gain: 3, leak: 0.1}
  equations:
    x: y
    y: z
    z: 2*tanh(gain*x) - x - y - damping*z - leak*(exp(y) - 1)

stages:
  trajectory: {kind: integrate, start: [0.1, 0, 0], time: 500}
  direct:     {kind: lyapunov, needs: [trajectory]}
