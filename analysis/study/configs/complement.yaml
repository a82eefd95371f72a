# The pieces of the complement: how many holes there are, and the largest.
lattice: [square, triangular]
sizes: {from: 8, to: 2^20, factor: 2}
samples: [2e6, 2e6, 2e6, 2e6, 2e6, 2e6, 2e6, 2e6, 1e6, 5e5, 2.5e5, 1.2e5, 6e4, 3e4, 1.5e4, 8000, 4000,
  2000]
observables: [holes, largest_hole]
record: summary
seed: 205
output: analysis/study/data/complement.h5
