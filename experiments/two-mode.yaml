# yaml-language-server: $schema=../schemas/experiment.schema.json
name: two-mode
description: Relative periodic orbits of the two-mode flow, and its averages under three grammars.

system:
  model: two-mode
  parameters: {a2: -2.66}

stages:
  wave:       {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave], time: 5000}
  crossings:
    kind: section
    needs: [trajectory, wave]
    span: [unstable_imag, y2]
    direction: rising
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 12}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}

variants:
  golden-mean: {words.forbid: ["00"]}          # the paper's Table II
  paper-all:   {words.tip: "001001010111"}     # its Table III
  complete:    {}                              # every cycle
