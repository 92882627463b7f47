title: A threshold cascade is fastest at middling burstiness
network:
  kind: renewal
  skeleton: {kind: configuration, nodes: 10000, degrees: {kind: lognormal, mean: 7, sd: 2}}
  gaps: {kind: weibull, mean: 1, sd: 1}
contagion:
  kind: relative_threshold
  threshold: 0.15
  noise: 2e-4
  memory: {kind: fixed, mean: 1}
start: {count: 0}
stop: {share: 0.4}
runs: 40
network_draws: 10
seed: 1
sweep:
  network.gaps.sd: [0.1, 0.3, 1, 3, 10]
