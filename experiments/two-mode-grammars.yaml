# yaml-language-server: $schema=../schemas/experiment.schema.json
name: two-mode-grammars
description: What the grammar and the kind of expansion do to the two-mode averages.

system:
  model: two-mode

stages:
  wave:       {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave], time: 5000}
  crossings:  {kind: section, needs: [trajectory, wave], span: [unstable_imag, y2]}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 12}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability], observables: {energy: u + v}, representations: [1]}
  direct:     {kind: lyapunov, needs: [trajectory]}

variants:
  complete:     {}
  golden-mean:  {words.forbid: ["00"]}
  no-000:       {words.forbid: ["000"]}
  sampled:      {words.tip: sampled}
  zeta:         {averages.function: zeta}
  by-stability: {averages.ordering: stability, words.max_length: 20, words.max_multiplier: 4096}
