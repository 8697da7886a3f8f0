# The Kuramoto-Sivashinsky equation, on the domain of Cvitanović, Davidchack and
# Siminos (SIAM J. Appl. Dyn. Syst. 9, 1, 2010).
system:
  variables: [u]
  parameters: {L: 22, modes: 32}
  domain: {length: L, modes: modes}
  equations:
    u: -u*u_x - u_xx - u_xxxx
  symmetry: {translation: true, reflection: [u]}
  invariants:
    energy: u^2/2
