# yaml-language-server: $schema=../schemas/experiment.schema.json
name: two-mode-slices
description: One two-mode trajectory reduced in every way, and all the relative equilibria.

system:
  model: two-mode

stages:
  equilibria: {kind: equilibrium}      # with no guess, all of them

  # Moving frames, then the reduced flow itself, in true and in rescaled time.
  frames:   &orbit {kind: integrate, start: [0.4, 0.3, -0.2, 0.5], time: 60, interval: 0.02}
  reduced:  {<<: *orbit, method: reduced}
  rescaled: {<<: *orbit, method: reduced, rescale_time: true}

  # The slice that fixes the second mode's phase, by both routes.
  second-frames:  {kind: slice, needs: [frames], template: [0, 0, 1, 0]}
  second-reduced: {<<: *orbit, method: reduced, template: [0, 0, 1, 0]}

  reconstructed: {kind: project, needs: [reduced], coordinates: full}
  polar:         {kind: project, needs: [frames], coordinates: polar}
  invariants:    {kind: project, needs: [frames], coordinates: invariants}

  routes:
    kind: plot
    needs: [frames, reduced, rescaled]
    title: The three routes to the first Fourier mode slice give one curve
    panels: [{axes: [x1, x2, y2]}, {axes: [time, x1], log_y: true, title: Distance to the slice border}]
