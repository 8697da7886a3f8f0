# Chua's circuit, with its piecewise linear diode, on the double scroll attractor.
system:
  variables: [x, y, z]
  parameters: {alpha: 15.6, beta: 28, m0: -8/7, m1: -5/7}
  define:
    diode: m1*x + (m0 - m1)/2*(abs(x + 1) - abs(x - 1))
  equations:
    x: alpha*(y - x - diode)
    y: x - y + z
    z: -beta*y
