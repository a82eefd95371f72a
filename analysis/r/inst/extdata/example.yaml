# run_experiment example.yaml writes example.h5, which the package's examples read.
sizes: {from: 8, to: 1024, factor: 2}
samples: 1e5
record: summary
seed: 1
