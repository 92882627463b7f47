title: Loyalty to old partners holds an epidemic back
network:
  kind: activity_driven
  nodes: 2000
  activity: {exponent: 3.25, min: 0.001}
  snapshot: 10
contagion:
  kind: sir
  probability: 0.2
  infectious: {kind: geometric, mean: 1000}
runs: 1000
network_draws: 10
seed: 1
sweep:
  network.memory_exponent: [0, 0.2, 0.4, 0.6]
