# The density of hard particles against their activity, by Dhar's dynamics. About a minute on two cores.

experiment: gas
lattice: [chain, square, hexagonal]
side: [6, 24]  # a multiple of 2, and of 3 for the hexagonal lattice; side 6 has exact densities
activities: {from: 0.03125, to: 2, factor: 2}
burn_in: 400   # sweeps before each replica is measured; a warning says if they are too few
samples: 5000
seed: 1998
output: results/gas.h5
