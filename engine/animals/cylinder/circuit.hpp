// The transfer matrix of an arc of the cylinder, written out as a list of additions.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "animals/cylinder/frontiers.hpp"

namespace animals::cylinder {

/// Consecutive sites of a layer. Two cells tie it to the rest of the ring, and both are fixed.
struct Arc {
  Lattice lattice = Lattice::square;
  int sites = 1;
  bool cell_before = false;  ///< on the site before its first
  bool last_cell = false;
};

/// Numbers a place that holds a value. Slot 0 always holds zero.
using Slot = std::uint32_t;

/// Sets `sum` to `plain` plus `weighted` times the weight of a cell.
struct Addition {
  Slot sum = 0;
  Slot plain = 0;
  Slot weighted = 0;
};

/// An output belongs to a frontier of the arc. It is the sum, over the ways to put cells on the
/// open sites, of their weight times the input for the frontier that they leave. No input passes
/// through more weighted additions than there are sites.
struct Circuit {
  std::vector<Frontier> inputs;  ///< in order, and held in the slots from 1 on
  std::vector<Addition> additions;
  std::size_t leading_zeros = 0;  ///< so many outputs, from the first, are zero whatever the input
  std::size_t slots = 0;

  [[nodiscard]] std::size_t output_slot(std::size_t output) const {
    return 1 + inputs.size() + output;
  }
};

/// `outputs` must be in order. Those that share their highest letters share the work on them.
Circuit make_circuit(const Arc& arc, std::span<const Frontier> outputs);

}  // namespace animals::cylinder
