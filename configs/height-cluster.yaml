# The height exponent on a cluster: 2 x 10^15 cells, or about 1,500 core-hours.
#
#   sbatch configs/mpi.sbatch configs/height-cluster.yaml
#   configs/array.sbatch configs/height-cluster.yaml results/height-cluster.h5 200

lattice: [square, triangular]
sizes: {from: 2^8, to: 2^22, factor: 4}
# Large animals get more of the cells: they are the ones that limit the corrections to scaling.
samples: [2e10, 1e10, 5e9, 3e9, 1.5e9, 6e8, 2.5e8, 1e8]
observables: [width, height]
record: summary
seed: 1997
output: results/height-cluster.h5
