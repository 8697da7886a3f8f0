# yaml-language-server: $schema=../schemas/experiment.schema.json
name: chua
description: The Lyapunov spectrum of Chua's circuit, whose equations have kinks.

system:
  model: chua

stages:
  trajectory: {kind: integrate, start: [0.7, 0, 0], time: 500}
  direct:     {kind: lyapunov, needs: [trajectory]}
