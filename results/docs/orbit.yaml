# The README's space-time diagrams. They are made as figures.yaml says, with 128 colours.
system: kuramoto-sivashinsky
stages:
  trajectory: {kind: integrate, profile: {u: cos(2*pi*x/L) + 0.1*sin(6*pi*x/L)}, time: 5000}
  cycles:     {kind: find_cycles, needs: [trajectory], max_period: 35, effort: 0.2}
  orbit:
    kind: plot
    needs: [trajectory, cycles]
    formats: [png]
    width: 18
    height: 6.5
    panels:
      - {show: spacetime, frame: full, of: [trajectory], from: 200, time: 100, title: chaos}
      - {show: spacetime, frame: full, of: [cycles], cycles: [T10.25-zohij], repeats: 5}
      - {show: spacetime, frame: full, of: [cycles], cycles: [T16.31-splld], repeats: 6}
