lattice: triangular
source: compact
sizes: [12, 500]
samples: 300
observables: [height, hole_area, gyration_x, hole_sizes]
seed: 1993
