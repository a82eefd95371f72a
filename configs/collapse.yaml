# Animals whose cells attract: each bond multiplies the weight by exp(beta). The height falls steeply
# as they collapse. About a minute on two cores; docs/weights.md explains the keys.
experiment: pyramids
lattice: square
sizes: [8, 12, 16, 32, 64, 128]
weight: bonds
beta: {from: -0.5, to: 2, step: 0.25}
samples: 30       # independent chains at each size and beta: the fewest that `fit` takes
burn_in: 1000     # moves for each cell; collapsed animals change slowly
moves: 20000
observables: [height, width, bonds]
seed: 1
output: results/collapse.h5
