title: A scenario in format 1
network: {kind: contacts, file: contacts.csv, columns: u v t w, unit: h, periodic: true}
population:
  file: nodes.csv
  susceptibility: {by: role, values: {patient: 2}}
  groups: role
  immune: {count: 1, where: {role: nurse}}
contagion:
  kind: seir
  probability: 0.3
  latent: {kind: fixed, mean: 90min}
  infectious: {kind: gamma, mean: 1d, sd: 6h}
interventions:
  masks: {kind: scale, infected: 0.4, factor: 0.5, duration: 12h}
  testing: {kind: isolate, probability: 0.5, delay: 6h}
  vaccine: {kind: immunise, time: 3h, count: 1, by: strength, efficacy: 0.9}
start: {count: 1, time: random}
stop: {time: 1w}
runs: 6
seed: 3
milestones: [40]
record: [transitions]
sweep:
  - {label: plain, interventions.testing.probability: 0}
  - {label: tested}
baseline: plain
