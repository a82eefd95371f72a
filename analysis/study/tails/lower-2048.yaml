experiment: pyramids
lattice: square
sizes: 2048
weight: height
# They fall as n^-0.81735, so that all sizes reach about the same heights over the mean.
beta: [-1.28, -0.64, -0.32, -0.16, -0.08, -0.04]
samples: 10
burn_in: 40
moves: 280000
observables: [height, width]
record: summary
seed: 402
output: analysis/study/data/tails-lower-2048.h5
