# The width, whose mean is known exactly: a check of the sampler, and of any way to fit an exponent.
# About a minute on two cores.

lattice: [square, triangular]
sizes: {from: 100, to: 102400, factor: 4}
samples: 1.8e5
observables: [width, right_width, height]  # these need no cells, and are the fastest
seed: 1994
output: results/width.h5
