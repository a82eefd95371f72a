# The pilot: equal time for every size, to learn how large the corrections to scaling are.
lattice: [square, triangular]
sizes: {from: 8, to: 2^18, factor: 1.41421356237}
samples: [4500000, 4500000, 4400000, 4300000, 4200000, 4000000, 3800000, 3500000, 3100000, 2700000,
  2300000, 1900000, 1600000, 1200000, 940000, 700000, 520000, 380000, 280000, 200000, 140000,
  100000, 72000, 51000, 36000, 26000, 18000, 13000, 9100, 6500, 4600]
record: summary
seed: 100
output: analysis/study/data/pilot.h5
