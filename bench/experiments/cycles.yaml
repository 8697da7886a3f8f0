name: cycles
description: The Lorenz experiment as far as its cycles, with nothing to run beside them.

system:
  model: lorenz

stages:
  wave:       {kind: equilibrium, guess: [8, 8, 27]}
  trajectory: {kind: integrate, needs: [wave], time: 1000}
  crossings:  {kind: section, needs: [trajectory, wave], surface: x*y - b*z, direction: falling}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 16}
  cycles:     {kind: newton, needs: [words]}
