// Grows up to sixteen animals of one size side by side: the fast twin of PlainLane.
#pragma once

#include <optional>
#include <span>

#include "animals/sampling/decoder.hpp"
#include "animals/sampling/skyline.hpp"
#include "animals/sampling/watcher.hpp"

namespace animals {

class Lanes {
 public:
  /// Grows the animal of each route. Unless `cells` is null, lane i, even if idle, writes its cells
  /// from `cells + i * stride`. A lane with a jump too long for a byte gives no extent.
  /// A watcher needs two routes or more.
  PerLane<std::optional<Extent>> grow(const Kernels& kernels, const Ensemble& ensemble,
                                      std::span<const Route> routes, Cell* cells,
                                      std::size_t stride, const Heartbeat& heartbeat = {},
                                      Watcher* watcher = nullptr);

 private:
  PerLane<Decoder> decoders_;
  Skyline skyline_{lane_count};
};

}  // namespace animals
