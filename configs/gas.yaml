# The density of hard particles against their activity, by Dhar's dynamics. About two minutes on two cores.

experiment: gas
lattice: [chain, square, hexagonal]
side: [6, 24]  # a multiple of 2, and of 3 for the hexagonal lattice; side 6 has exact densities
activities: {from: 0.03125, to: 2, factor: 2}
# Sweeps before each chain is measured. These are enough up to activity 2. Higher activities need
# many more, about as the square of the activity on the chain; a warning says when they are too few.
burn_in: 400
samples: 5000
seed: 1998
output: results/gas.h5
