# The number of holes alone, which is cheap enough for many more animals than shape.yaml has.
lattice: [square, triangular]
sizes: {from: 2^10, to: 2^20, factor: 4}
samples: [5e6, 1.2e6, 3e5, 8e4, 2e4, 5000]
observables: holes
record: summary
seed: 203
output: analysis/study/data/holes.h5
