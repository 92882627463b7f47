title: Bursts slow an outbreak, and shrink it
network:
  kind: renewal
  unit: d
  skeleton: {kind: erdos_renyi, nodes: 1000, mean_degree: 8}
  gaps: {kind: gamma, mean: 2d, sd: 2d}
contagion:
  kind: sir
  probability: 0.2
  infectious: {kind: gamma, mean: 5d, sd: 2d}
start: {count: 3}
runs: 200
seed: 1
sweep:
  # Links meet every two days on average throughout. An sd of 2d is a Poisson process.
  network.gaps.sd: [2d, 4d, 6d, 8d]
