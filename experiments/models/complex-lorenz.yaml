# The complex Lorenz flow. With x = x1 + i x2 and y = y1 + i y2,
#
#   x' = sigma (y − x),   y' = (r − z) x − (1 − i e) y,   z' = −b z + Re(conj(x) y)
system:
  variables: [x1, x2, y1, y2, z]
  parameters: {sigma: 10, b: 8/3, r: 28, e: 0.1}
  equations:
    x1: sigma*(y1 - x1)
    x2: sigma*(y2 - x2)
    y1: (r - z)*x1 - y1 - e*y2
    y2: (r - z)*x2 - y2 + e*y1
    z: x1*y1 + x2*y2 - b*z
  symmetry:
    rotation: [{plane: [x1, x2], mode: 1}, {plane: [y1, y2], mode: 1}]
  invariants: {x_squared: x1^2 + x2^2, y_squared: y1^2 + y2^2}
