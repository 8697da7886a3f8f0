name: words
description: Fills a cache with the inputs of the last stage of cycles.yaml.

system:
  model: lorenz

stages:
  wave:       {kind: equilibrium, guess: [8, 8, 27]}
  trajectory: {kind: integrate, needs: [wave], time: 1000}
  crossings:  {kind: section, needs: [trajectory, wave], surface: x*y - b*z, direction: falling}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 16}
