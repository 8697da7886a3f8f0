# yaml-language-server: $schema=../schemas/experiment.schema.json
name: two-mode-sweep
description: Cycle averages beside direct ones as e2 varies, with a bifurcation diagram.

system:
  model: two-mode

stages:
  wave:       {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave], time: 2000}
  crossings:  {kind: section, needs: [trajectory, wave], span: [unstable_imag, y2]}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 10}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}
  direct:     {kind: lyapunov, needs: [trajectory], trajectories: 32}

sweep:
  system.parameters.e2: {from: 0.7, to: 1.3, count: 25}
