# yaml-language-server: $schema=../schemas/experiment.schema.json
name: lorenz-96
description: Lorenz-96 on 40 sites at F = 8, whose leading exponent is about 1.7, and which has 13 positive ones.

system:
  model: lorenz-96

stages:
  trajectory: {kind: integrate, profile: {x: F + 0.01*sin(site^2)}, time: 200}
  direct: {kind: lyapunov, needs: [trajectory], exponents: 16, trajectories: 16, time: 500}
