# The two-mode flow in its invariant polynomials, where it has no symmetry left.
# A start must satisfy the syzygy; the flow then keeps to it.
system:
  variables: [u, v, w, q]
  parameters: {mu1: -2.8, mu2: 1, e1: 0, e2: 1, a1: -1, a2: -2.66, b1: 0, b2: 0, c1: -7.75, c2: 1}
  define: {A1: mu1 + a1*u + b1*v, A2: mu2 + a2*u + b2*v}
  equations:
    u: 2*A1*u + c1*w
    v: 2*A2*v + c2*w
    w: (2*A1 + A2)*w + 4*c1*u*v + 2*c2*u^2 + (2*e1 - e2)*q
    q: (2*A1 + A2)*q - (2*e1 - e2)*w
  syzygies:
    syzygy: w^2 + q^2 - 4*u^2*v
