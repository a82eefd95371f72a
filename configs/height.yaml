# How the mean height grows with size: 2.1 million animals, in about a minute on two cores.
#
#   run_experiment configs/height.yaml
#   python -m directed_animals report results/height.h5

lattice: square
source: point
sizes: {from: 64, to: 65536, factor: 2}
samples: 1.9e5
observables: [width, height, holes, components]
seed: 1993
output: results/height.h5
