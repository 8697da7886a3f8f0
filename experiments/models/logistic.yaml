# The logistic map of the interval from 0 to 1.
system:
  variables: [x]
  parameters: {r: 3.9}
  map:
    x: r*x*(1 - x)
