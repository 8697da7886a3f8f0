# The Duffing oscillator: a damped particle in a double well, shaken periodically.
system:
  variables: [x, v]
  parameters: {delta: 0.2, gamma: 0.3, omega: 1}
  equations:
    x: v
    v: x - x^3 - delta*v + gamma*cos(omega*t)
  forcing_period: 2*pi/omega
