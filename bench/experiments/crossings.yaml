name: crossings
description: The two-mode experiment as far as its section.

system:
  model: two-mode

stages:
  wave:       {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave]}
  crossings:  {kind: section, needs: [trajectory, wave], span: [unstable_imag, y2], direction: rising}
