# The two-mode flow, with the parameters of Budanur, Borrero-Echeverry and
# Cvitanović, Chaos 25, 073112 (2015). With z1 = x1 + i y1 and z2 = x2 + i y2,
#
#   z1' = (mu1 − i e1 + a1 |z1|² + b1 |z2|²) z1 + c1 conj(z1) z2
#   z2' = (mu2 − i e2 + a2 |z1|² + b2 |z2|²) z2 + c2 z1²
system:
  variables: [x1, y1, x2, y2]
  parameters: {mu1: -2.8, mu2: 1, e1: 0, e2: 1, a1: -1, a2: -2.66, b1: 0, b2: 0, c1: -7.75, c2: 1}
  define: {r1: x1^2 + y1^2, r2: x2^2 + y2^2}
  equations:
    x1: (mu1 + a1*r1 + b1*r2 + c1*x2)*x1 + c1*y1*y2 + e1*y1
    y1: (mu1 + a1*r1 + b1*r2 - c1*x2)*y1 + c1*x1*y2 - e1*x1
    x2: (mu2 + a2*r1 + b2*r2)*x2 + c2*(x1^2 - y1^2) + e2*y2
    y2: (mu2 + a2*r1 + b2*r2)*y2 + 2*c2*x1*y1 - e2*x2
  symmetry:
    rotation: [{plane: [x1, y1], mode: 1}, {plane: [x2, y2], mode: 2}]
  invariants:
    u: r1
    v: r2
    w: 2*((x1^2 - y1^2)*x2 + 2*x1*y1*y2)   # 2 Re(z1² conj(z2))
    q: 2*(2*x1*y1*x2 - (x1^2 - y1^2)*y2)   # 2 Im(z1² conj(z2))
  syzygies:
    syzygy: w^2 + q^2 - 4*u^2*v
