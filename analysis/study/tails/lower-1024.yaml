experiment: pyramids
lattice: square
sizes: 1024
weight: height
# They fall as n^-0.81735, so that all sizes reach about the same heights over the mean.
beta: [-2.256, -1.128, -0.5639, -0.2819, -0.141, -0.07049]
samples: 10
burn_in: 80
moves: 280000
observables: [height, width]
record: summary
seed: 402
output: analysis/study/data/tails-lower-1024.h5
