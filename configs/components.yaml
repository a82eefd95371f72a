# The components of the animal, and those of its complement, which are its holes and the outside.
# About a minute on two cores.

lattice: [square, triangular]
source: [point, compact]  # only an animal from a compact source can be in several pieces
sizes: {from: 64, to: 65536, factor: 4}
samples: 3e4
observables:
  - source_size
  - components
  - holes
  - hole_area
  - largest_hole
  - hole_sizes       # these two are distributions, averaged over each ensemble
  - component_sizes
seed: 1995
output: results/components.h5
