# yaml-language-server: $schema=../schemas/experiment.schema.json
name: rossler
description: Periodic orbits of the Rössler flow, whose return map has a smooth maximum.

system:
  model: rossler

stages:
  wave:       {kind: equilibrium, guess: [0, 0, 0]}
  trajectory: {kind: integrate, needs: [wave], time: 5000}
  crossings:  {kind: section, needs: [trajectory], surface: x, direction: rising}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 14}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}
  direct:     {kind: lyapunov, needs: [trajectory], time: 5000}
