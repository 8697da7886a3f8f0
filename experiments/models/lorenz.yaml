# The Lorenz flow, which half a turn about the z axis leaves unchanged.
system:
  variables: [x, y, z]
  parameters: {sigma: 10, b: 8/3, r: 28}
  equations:
    x: sigma*(y - x)
    y: (r - z)*x - y
    z: x*y - b*z
  symmetry:
    flip: [x, y]
