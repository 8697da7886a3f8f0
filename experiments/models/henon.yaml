# Hénon's map of the plane.
system:
  variables: [x, y]
  parameters: {a: 1.4, b: 0.3}
  map:
    x: 1 - a*x^2 + y
    y: b*x
