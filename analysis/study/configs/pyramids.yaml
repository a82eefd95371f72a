# Three dimensions.
experiment: pyramids
lattice: [bcc, cubic-nnn]
sizes: [8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256, 362, 512, 724, 1024, 1448, 2048, 2896, 4096,
  5793, 8192, 11585, 16384]
samples: [550, 575, 588, 588, 575, 550, 512, 462, 400, 338, 288, 238, 188, 150,
  121, 96, 76, 60, 46, 36, 28, 21, 16]
burn_in: 1
moves: 100000
record: summary
seed: 301
output: analysis/study/data/pyramids.h5
