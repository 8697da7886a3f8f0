# A damped pendulum with the quality factor q, driven by a periodic torque.
system:
  variables: [theta, v]
  parameters: {q: 2, g: 1.5, omega: 2/3}
  equations:
    theta: v
    v: -v/q - sin(theta) + g*cos(omega*t)
  forcing_period: 2*pi/omega
  angles: [theta]
