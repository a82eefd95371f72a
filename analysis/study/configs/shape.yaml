# Holes and fractal dimensions.
lattice: [square, triangular]
sizes: {from: 2^8, to: 2^22, factor: 4}
samples: [4e5, 2e5, 5e4, 1.6e4, 4000, 1000, 400, 100]
observables: [holes, hole_sizes, box_counts, mass_within]
record: summary
seed: 201
output: analysis/study/data/shape.h5
