# yaml-language-server: $schema=../schemas/experiment.schema.json
name: rossler-funnel
description: Grammars side by side on Rössler's funnel, whose return map has six branches, with three turning points and a jump.

system:
  model: rossler
  parameters: {a: 0.492, b: 2, c: 4}

stages:
  trajectory: {kind: integrate, start: [1, 1, 0.5], time: 10000}
  crossings:  {kind: section, needs: [trajectory], surface: b + z*(x - c), direction: falling}   # the maxima of z
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 10}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}
  direct:     {kind: lyapunov, needs: [trajectory], time: 5000}

variants:
  complete: {}
  no-333:   {words.forbid: ["333"]}
  no-4:     {words.forbid: ["4"]}
  tip:      {words.tip: "0250504225"}
  sampled:  {words.tip: sampled}
