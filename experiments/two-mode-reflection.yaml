# yaml-language-server: $schema=../schemas/experiment.schema.json
name: two-mode-reflection
description: With the reflection restored (e1 = e2 = 0), q decays and no Lyapunov exponent is positive.

system:
  model: two-mode
  # The argument holds for a bounded flow. With b2 = 0 the trajectory falls toward
  # the plane z1 = 0, where z2 grows without limit, so b2 is made negative.
  parameters: {e1: 0, e2: 0, b2: -1}

stages:
  trajectory: {kind: integrate, start: [0.4, 0.3, -0.2, 0.5], time: 100}
  invariants: {kind: project, needs: [trajectory]}
  direct:     {kind: lyapunov, needs: [trajectory], trajectories: 16, time: 1000}
  decay:
    kind: plot
    needs: [trajectory]
    title: q falls to rounding error, while u and v do not
    panels: [{axes: [time, sqrt(q^2)], log_y: true}, {axes: [u, v]}]
