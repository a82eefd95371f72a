# The pieces of an animal from a compact source.
lattice: [square, triangular]
source: compact
sizes: {from: 8, to: 2^18, factor: 2}
samples: [4e6, 4e6, 4e6, 4e6, 4e6, 4e6, 4e6, 4e6, 2e6, 1e6, 5e5, 2.5e5, 1.2e5, 6e4, 3e4, 1.5e4]
observables: [source_size, components, largest_component, component_sizes]
record: summary
seed: 204
output: analysis/study/data/components.h5
