experiment: pyramids
lattice: square
sizes: 8192
weight: height
# They fall as n^-0.81735, so that all sizes reach about the same heights over the mean.
beta: [-0.4122, -0.2061, -0.1031, -0.05153, -0.02576, -0.01288]
samples: 10
burn_in: 12
moves: 250000
observables: [height, width]
record: summary
seed: 402
output: analysis/study/data/tails-lower-8192.h5
