# Three dimensions.
experiment: pyramids
lattice: [bcc, cubic-nnn]
sizes: [8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256, 362, 512, 724, 1024, 1448, 2048, 2896, 4096,
  5793, 8192, 11585, 16384]
samples: [2200, 2300, 2352, 2352, 2300, 2200, 2048, 1848, 1600, 1352, 1152, 952, 752, 600, 484,
  384, 304, 240, 184, 144, 112, 84, 64]
burn_in: 1
moves: 100000
record: summary
seed: 301
output: analysis/study/data/pyramids.h5
