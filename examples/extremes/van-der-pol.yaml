description: The amplitude of van der Pol's limit cycle.
system:
  variables: [x, y]
  equations: {x: y, y: (1 - x^2)*y - x}
stages:
  cycles:    {kind: newton, guesses: [{point: [0, 2], period: 6.5}]}
  amplitude: {kind: highest, needs: [cycles], variable: x, samples: 2000}
