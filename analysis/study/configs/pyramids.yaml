# Three dimensions.
experiment: pyramids
lattice: [bcc, cubic-nnn]
sizes: [8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256, 362, 512, 724, 1024, 1448, 2048, 2896, 4096,
  5793, 8192, 11585, 16384]
samples: [1100, 1150, 1176, 1176, 1150, 1100, 1024, 924, 800, 676, 576, 476, 376, 300, 242, 192,
  152, 120, 92, 72, 56, 42, 32]
burn_in: 1
moves: 100000
record: summary
seed: 301
output: analysis/study/data/pyramids.h5
