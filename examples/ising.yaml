# The Ising model around its critical point, beta = 0.4407. docs/chains.md explains each key.
plugins: [ising.py]  # or wolff.so, with `experiment: Wolff`
experiment: Ising
parameters: {size: [8, 16]}
weight: bonds
beta: {from: 0.40, to: 0.48, step: 0.02}
burn_in: 1000
sweeps: 1e4
samples: 20
seed: 1
