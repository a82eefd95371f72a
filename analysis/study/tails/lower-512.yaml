experiment: pyramids
lattice: square
sizes: 512
weight: height
# They fall as n^-0.81735, so that all sizes reach about the same heights over the mean.
beta: [-3.975, -1.987, -0.9937, -0.4968, -0.2484, -0.1242]
samples: 10
burn_in: 200
moves: 300000
observables: [height, width]
record: summary
seed: 402
output: analysis/study/data/tails-lower-512.h5
