# The height exponent on a cluster: about 1,000 core-hours of an AMD EPYC with AVX2.
#
#   sbatch configs/mpi.sbatch configs/height-cluster.yaml
#   configs/array.sbatch configs/height-cluster.yaml results/height-cluster.h5 200
#   python -m directed_animals fit results/height-cluster.h5 --jointly
#
# `plan --core-hours 1000 --jointly` chose the sizes and samples, from pilot.yaml on both lattices.

experiment: animals
lattice: [square, triangular]
source: [point]
observables: [width, height]
sizes: [8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536, 131072, 262144,
  524288, 1048576, 2097152, 4194304, 8388608, 16777216, 33554432]
samples: [4.75e10, 4.61e10, 4.31e10, 3.78e10, 4.59e10, 3.58e10, 2e10, 3.15e10, 1.91e10, 2.4e9,
  1.16e10, 6.36e8, 1.8e9, 1.87e9, 8.71e7, 4.15e7, 2.49e7, 1.25e8, 2.29e8, 1.99e7, 1.38e6, 6.58e5,
  3.29e5]
record: summary
seed: 1997
output: results/height-cluster.h5
