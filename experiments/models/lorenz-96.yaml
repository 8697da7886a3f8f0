# Lorenz's model of a quantity that is carried round a circle of latitude.
system:
  variables: [x]
  parameters: {F: 8}
  ring: 40
  equations:
    x: (x[1] - x[-2])*x[-1] - x + F
