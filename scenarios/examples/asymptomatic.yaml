title: An infection with an asymptomatic path
network:
  kind: renewal
  unit: d
  skeleton: {kind: configuration, nodes: 2000, degrees: {kind: lognormal, mean: 8, sd: 4}}
  gaps: {kind: lognormal, mean: 1d, sd: 3d}
contagion:
  kind: compartments
  on_infection: exposed
  states:
    exposed:
      duration: {kind: gamma, mean: 3d, sd: 1d}
      next: {ill: 0.6, asymptomatic: 0.4}
    ill:
      probability: 0.15
      duration: {kind: gamma, mean: 4d, sd: 36h}
      next: recovered
    asymptomatic:
      probability: 0.05
      duration: {kind: gamma, mean: 1w, sd: 2d}
      next: recovered
    recovered: {}
start: {count: 5}
runs: 500
seed: 1
