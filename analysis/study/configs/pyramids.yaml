# Three dimensions.
experiment: pyramids
lattice: [bcc, cubic-nnn]
sizes: [8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256, 362, 512, 724, 1024, 1448, 2048, 2896, 4096,
  5793, 8192, 11585, 16384]
samples: [2750, 2875, 2940, 2940, 2875, 2750, 2560, 2310, 2000, 1690, 1440, 1190, 940, 750, 605,
  480, 380, 300, 230, 180, 140, 105, 80]
burn_in: 1
moves: 100000
record: summary
seed: 301
output: analysis/study/data/pyramids.h5
