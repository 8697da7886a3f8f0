# The Rössler flow.
system:
  variables: [x, y, z]
  parameters: {a: 0.2, b: 0.2, c: 5.7}
  equations:
    x: -y - z
    y: x + a*y
    z: b + z*(x - c)
