title: Whom to vaccinate first
network:
  kind: renewal
  unit: d
  skeleton: {kind: configuration, nodes: 200, degrees: {kind: lognormal, mean: 10, sd: 6}}
  gaps: {kind: weibull, mean: 12h, sd: 1d}
  sleep: false  # Ranking nodes by their contacts so far needs those of every link.
population:
  shares:
    role: {nurse: 0.35, doctor: 0.15, patient: 0.5}
  infectiousness: {by: role, values: {nurse: 2}}
  susceptibility: {by: role, values: {nurse: 2}}
  groups: role
contagion:
  kind: seir
  probability: 0.03
  latent: {kind: gamma, mean: 2d, sd: 12h}
  infectious: {kind: gamma, mean: 3d, sd: 1d}
interventions:
  vaccine: {kind: immunise, time: 2d, count: 30, efficacy: 0.8}
runs: 2000
seed: 1
sweep:
  - {label: nobody, interventions.vaccine.count: 0}
  - {label: at random}
  - {label: patients, interventions.vaccine.where: {role: patient}}
  - {label: nurses, interventions.vaccine.where: {role: nurse}}
  - {label: most contacts, interventions.vaccine.by: strength}
  - label: nurses with most contacts
    interventions.vaccine.where: {role: nurse}
    interventions.vaccine.by: strength
baseline: at random
