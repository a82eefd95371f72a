# A few seconds' work, from which a large job on the height exponent can be planned.
#
#   run_experiment configs/pilot.yaml
#   python -m directed_animals plan results/pilot.h5 --core-hours 1000 --output big.yaml

lattice: square
sizes: {from: 8, to: 65536, factor: 2}
samples: 1e4
observables: [width, height]
record: summary
seed: 1996
output: results/pilot.h5
