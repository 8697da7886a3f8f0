# yaml-language-server: $schema=../schemas/experiment.schema.json
name: logistic
description: The logistic map's bifurcation diagram, and its Lyapunov exponent, as r varies.

system:
  model: logistic

stages:
  trajectory: {kind: integrate, start: [0.3], time: 1000}
  iterates:   {kind: section, needs: [trajectory]}
  direct:     {kind: lyapunov, needs: [trajectory], trajectories: 8, time: 4000}

sweep:
  system.parameters.r: {from: 2.8, to: 4, count: 241}
