# yaml-language-server: $schema=../schemas/experiment.schema.json
name: two-mode-invariants
description: The two-mode flow integrated in its invariant polynomials.

system:
  model: two-mode-invariants

stages:
  wave:       {kind: equilibrium, guess: [0.19, 0.15, -0.15, -0.03]}
  # The invariants of the point (0.4, 0.3, -0.2, 0.5), where two-mode-slices starts.
  trajectory: {kind: integrate, start: [0.25, 0.29, 0.212, -0.166], time: 60, interval: 0.02}
  residual:   {kind: project, needs: [trajectory]}
