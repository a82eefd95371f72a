// Grows one animal from its route. This is the plain twin of Lanes and SingleLane, and serves where
// they cannot: for jumps too long for a byte.
#pragma once

#include "animals/sampling/route.hpp"
#include "animals/sampling/skyline.hpp"

namespace animals {

class PlainLane {
 public:
  /// Also writes the cells, unless `cells` is null.
  Extent grow(const Kernels& kernels, Lattice lattice, const Route& route, Cell* cells,
              const Heartbeat& heartbeat = {});

 private:
  /// Drops the cells of one meander to the right of those in `extent`, the bases of its
  /// half-pyramids `spacing` fibres apart.
  void follow(const Kernels& kernels, Lattice lattice, const Meander& meander, std::int32_t spacing,
              Extent& extent, Cell* cells, const Heartbeat& heartbeat);

  Skyline skyline_{1};
};
using Solo = PlainLane;  ///< its name up to version 1.2

}  // namespace animals
