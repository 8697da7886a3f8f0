# yaml-language-server: $schema=../schemas/experiment.schema.json
name: lorenz
description: Periodic orbits of the Lorenz flow, with its two lobes identified.

system:
  model: lorenz

stages:
  wave:       {kind: equilibrium, guess: [8, 8, 27]}
  trajectory: {kind: integrate, needs: [wave], time: 1000}
  crossings:  {kind: section, needs: [trajectory, wave], surface: x*y - b*z, direction: falling}   # the maxima of z
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 12}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}
  direct:     {kind: lyapunov, needs: [trajectory], time: 500}
