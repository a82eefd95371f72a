# Fractal dimensions, and the mean shape. The animals are self-affine, so counting boxes and weighing
# discs need not give one dimension. About a minute on two cores.

lattice: [square, triangular]
sizes: [2^10, 2^12, 2^14, 2^16, 2^18, 2^20]
samples: [1e5, 4e4, 2e4, 6000, 2000, 640]  # a large animal averages over more of itself
observables:
  - width
  - height
  - perimeter
  - gyration_x
  - gyration_y
  - box_counts
  - mass_within
  - profile_across
  - profile_along
record: summary  # no row for each animal
seed: 1996
output: results/fractal.h5
