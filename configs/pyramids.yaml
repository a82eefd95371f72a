# Directed animals in three dimensions, by a Markov chain: about a minute on two cores.
# docs/pyramids.md explains the keys.
experiment: pyramids
lattice: [bcc, cubic-nnn]
sizes: {from: 16, to: 2048, factor: 2}
samples: 100      # independent chains
burn_in: 4        # moves for each cell, before the first measurement
moves: 20000      # a sample is the mean over this many states of its chain
observables: [height, gyration_across, gyration_along]
seed: 1
output: results/pyramids.h5
