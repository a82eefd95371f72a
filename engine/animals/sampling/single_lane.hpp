// Grows one animal from decoded positions: the fast twin of Solo, for when there are too few
// animals to fill the lanes, or they are too large to grow together.
#pragma once

#include <optional>

#include "animals/sampling/decoder.hpp"
#include "animals/sampling/skyline.hpp"
#include "animals/sampling/watcher.hpp"

namespace animals {

class SingleLane {
 public:
  /// Also writes the cells, unless `cells` is null. A jump too long for a byte gives no extent.
  std::optional<Extent> grow(const Kernels& kernels, const Ensemble& ensemble, const Route& route,
                             Cell* cells, const Heartbeat& heartbeat, Watcher* watcher);

 private:
  /// Cells between two calls of the watcher.
  static constexpr std::size_t stretch = 8 * tile_steps;

  Decoder decoder_;
  Skyline skyline_{1};
  std::array<Cell, stretch> unkept_;
};

}  // namespace animals
