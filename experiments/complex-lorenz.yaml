# yaml-language-server: $schema=../schemas/experiment.schema.json
name: complex-lorenz
description: Relative periodic orbits of the complex Lorenz flow, in five dimensions.

system:
  model: complex-lorenz

stages:
  wave:       {kind: equilibrium, guess: [8.5, 0, 8.5, 0, 27]}
  trajectory: {kind: integrate, needs: [wave], time: 1000}
  crossings:  {kind: section, needs: [trajectory, wave], surface: x1*y1 + x2*y2 - b*z, direction: falling}   # the maxima of z
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 10}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}
  direct:     {kind: lyapunov, needs: [trajectory], time: 500}
