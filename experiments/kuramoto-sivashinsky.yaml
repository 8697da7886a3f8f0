# yaml-language-server: $schema=../schemas/experiment.schema.json
name: kuramoto-sivashinsky
description: The Kuramoto-Sivashinsky equation at L = 22, from its one line and a profile.

system:
  model: kuramoto-sivashinsky

stages:
  equilibria: {kind: equilibrium}
  trajectory: {kind: integrate, profile: {u: cos(2*pi*x/L) + 0.1*sin(6*pi*x/L)}, time: 5000}
  cycles: {kind: find_cycles, needs: [trajectory], max_period: 70, effort: 5}
  stability: {kind: floquet, needs: [cycles]}
  averages: {kind: weigh, needs: [stability, trajectory], observables: {energy: u^2/2}}
  direct: {kind: lyapunov, needs: [trajectory], exponents: 8, trajectories: 32, time: 4000, step: 0.1}
  frames:
    kind: plot
    needs: [trajectory]
    title: The same stretch of chaos, as it is and with its drift divided out
    panels:
      - {show: spacetime, frame: full, from: 200, time: 200}
      - {show: spacetime, frame: slice, from: 200, time: 200}
  budget:
    kind: plot
    needs: [equilibria, trajectory]
    title: The power that u_xx puts in, against what u_xxxx dissipates; equilibria and waves lie on the diagonal
    panels: [{axes: [u_x^2, u_xx^2]}]
