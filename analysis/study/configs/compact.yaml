# The shorter check on compact sources.
lattice: [square, triangular]
source: compact
sizes: {from: 8, to: 2^17, factor: 2}
samples: [5e6, 5e6, 5e6, 5e6, 5e6, 4e6, 3e6, 2e6, 1e6, 5e5, 2.5e5, 1.2e5, 6e4, 4e4, 3e4]
observables: height
record: summary
seed: 202
output: analysis/study/data/compact.h5
