# The samples are shared among the sizes for a small error in the exponent.
# ../run gives each run its seed and its output.
lattice: square
sizes: {from: 8, to: 2097152, factor: 2}
samples: [2.0e7, 1.9e7, 2.7e7, 5.0e7, 8.5e7, 7.2e7, 2.1e7, 4.1e6, 3.1e7, 1.2e6, 6.2e5, 3.2e5, 1.6e5,
  8.0e4, 1.9e6, 2.0e4, 1.0e4, 5.0e3, 2.5e3]
record: summary
