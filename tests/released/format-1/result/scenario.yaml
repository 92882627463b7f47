format: 1
title: A scenario in format 1
network:
  kind: contacts
  unit: h
  columns: u v t w
  bad_rows: error
  file: inputs/b1013abdad16890e.parquet
  directed: false
  reciprocated: false
  duplicates: keep
  largest_component: false
  periodic: true
  reference: original
contagion:
  kind: seir
  probability: 0.3
  infectious:
    kind: gamma
    mean: 1d
    sd: 6h
  latent:
    kind: fixed
    mean: 90min
population:
  file: inputs/5ad89a0743852010.parquet
  decimal: .
  susceptibility:
    by: role
    values:
      patient: 2.0
  groups: role
  immune:
    count: 1
    where:
      role:
      - nurse
    by: random
    hindsight: false
interventions:
  masks:
    kind: scale
    infected: 0.4
    factor: 0.5
    duration: 12h
  testing:
    kind: isolate
    probability: 0.5
    delay:
      kind: fixed
      mean: 6h
  vaccine:
    count: 1
    by: strength
    hindsight: false
    kind: immunise
    time: 3h
    efficacy: 0.9
start:
  count: 1
  by: random
  time: random
stop:
  time: 1w
runs: 6
seed: 3
network_draws: 1
milestones:
- 40.0
record:
- transitions
baseline: plain
sweep:
- label: plain
  interventions.testing.probability: 0
- label: tested
