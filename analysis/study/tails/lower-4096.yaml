experiment: pyramids
lattice: square
sizes: 4096
weight: height
# They fall as n^-0.81735, so that all sizes reach about the same heights over the mean.
beta: [-0.7264, -0.3632, -0.1816, -0.0908, -0.0454, -0.0227]
samples: 10
burn_in: 22
moves: 260000
observables: [height, width]
record: summary
seed: 402
output: analysis/study/data/tails-lower-4096.h5
