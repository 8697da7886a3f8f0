# yaml-language-server: $schema=../schemas/experiment.schema.json
name: two-mode-paper
description: The computed figures of Budanur, Borrero-Echeverry and Cvitanović, Chaos 25, 073112 (2015).

system:
  model: two-mode

stages:
  wave:       {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave], time: 5000}
  crossings:  {kind: section, needs: [trajectory, wave], span: [unstable_imag, y2]}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 12, tip: "001001010111"}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}

  group-orbits:
    kind: plot
    title: Group orbits of three points, and the first Fourier mode slice
    formats: &formats [svg, png, pdf]
    panels:
      - show: group_orbits
        points: [[0.75, 0, 0.1, 0.1], [0.5, 0, 0.5, 0.5], [0.1, 0, 0.75, 0.75]]
        axes: [x1, y1, x2]

  spacetime:
    kind: plot
    needs: [wave, cycles, trajectory]
    title: The traveling wave, cycle 01 and a chaotic trajectory, before and after reduction
    formats: *formats
    columns: 2
    panels:
      - {show: spacetime, of: equilibrium, frame: full, time: 15, title: Traveling wave}
      - {show: spacetime, of: equilibrium, time: 15, title: In the slice}
      - {show: spacetime, of: cycles, cycles: "01", repeats: 2, frame: full, title: Two periods of 01}
      - {show: spacetime, of: cycles, cycles: "01", repeats: 2, title: In the slice}
      - {show: spacetime, of: trajectory, from: 500, time: 50, frame: full, title: Chaos}
      - {show: spacetime, of: trajectory, from: 500, time: 50, title: In the slice}

  projections:
    kind: plot
    needs: [wave, cycles, trajectory]
    title: The same three orbits in the full space, in the invariant polynomials, and in the slice
    formats: *formats
    panels:
      - &three {cycles: "01", from: 500, time: 200, axes: [x1, x2, y2], frame: full, repeats: 2, title: Full space}
      - {<<: *three, axes: [u, v, w], frame: slice, repeats: 1, title: Invariants}
      - {<<: *three, frame: slice, repeats: 1, title: Slice}

  return-map:
    kind: plot
    needs: [wave, trajectory, crossings, map]
    title: The Poincaré section, its spline, and the return map with and without the transient
    formats: *formats
    columns: 2
    panels:
      - {axes: [x1, x2, y2], time: 400, eigenvectors: true}
      - {show: curve}
      - {show: return_map, transient: true}
      - {show: return_map, cycles: ["001", "011"]}

  shortest-cycles:
    kind: plot
    needs: [cycles]
    title: The four shortest relative periodic orbits, in the slice
    formats: *formats
    panels: [{axes: [x1, x2, y2], cycles: ["1", "01", "001", "011"]}]

  exponents:
    kind: plot
    needs: [stability]
    title: The expanding Floquet exponent of each cycle
    formats: *formats
    panels: [{show: exponents}]

  convergence:
    kind: plot
    needs: [averages]
    title: The cycle averages by order
    formats: *formats
    columns: 3
    panels: [{show: convergence}]
