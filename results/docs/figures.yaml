# The figures of the manual. From the root of a checkout:
#
#   go run . run results/docs/figures.yaml --no-report
#   for f in results/figures/figures/base/*.png; do pngquant 32 <"$f" >"results/docs/${f##*/}"; done
name: figures
system: two-mode

stages:
  wave:       {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave], time: 5000}
  crossings:  {kind: section, needs: [trajectory, wave], span: [unstable_imag, y2]}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 12}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}

  slice:
    kind: plot
    needs: [wave, trajectory]
    formats: &formats [png]
    panels:
      - {axes: [x1, x2, y2], time: 300, frame: full, title: Full space}
      - {axes: [x1, x2, y2], time: 300, title: Slice}

  return-map:
    kind: plot
    needs: [wave, trajectory, crossings, map]
    formats: *formats
    width: 24
    panels: [{axes: [x1, x2, y2], time: 300}, {show: curve}, {show: return_map, transient: true}]

  itineraries:
    kind: plot
    needs: [map]
    formats: *formats
    panels: [{show: return_map, cycles: ["01"]}, {show: return_map, cycles: ["001"]}]

  orbits:
    kind: plot
    needs: [cycles]
    formats: *formats
    panels:
      - {axes: [x1, y1], cycles: ["01"], repeats: 3, frame: full, title: Three periods in the full space}
      - {axes: [x1, x2], cycles: ["01"], title: Slice}

  convergence:
    kind: plot
    needs: [averages]
    formats: *formats
    panels: [{show: convergence, quantities: [escape_rate, lyapunov]}]
