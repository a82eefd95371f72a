// Sees the cells of animals as they fall, while they are still in the cache.
#pragma once

#include <cstdint>

#include "animals/sampling/kernels.hpp"

namespace animals {

/// Bounds on the cells of an animal so far. Its lowest row is 1 - source_size.
struct Reach {
  std::int32_t min_x = 0;
  std::int32_t max_x = 0;
  std::int32_t highest_row = 0;
  std::int32_t source_size = 1;
};

/// The next cells of the animals in the first so many lanes. An animal that grows alone has the
/// whole landing: its cell i is at [0][i], and the last line is filled up with the site (0, 0).
struct CellBatch {
  const Kernels& kernels;
  std::size_t lanes = 0;
  std::size_t steps = 0;
  const Landing& landing;
  const Walkers& walkers;

  [[nodiscard]] bool is_alone() const { return lanes == 1; }

  [[nodiscard]] Reach reach(std::size_t lane) const {
    return {walkers.min_x[lane], walkers.max_x[lane], landing.highest_row[lane],
            walkers.new_sources[lane] + 1};
  }
};
using Shower = CellBatch;  ///< its name up to version 1.2

class Watcher {
 public:
  virtual ~Watcher() = default;

  /// The first `lanes` lanes have new animals, so far only of the cell (0, 0).
  virtual void begin(std::size_t lanes) = 0;
  virtual void see(const CellBatch& batch) = 0;
  /// Whether a brief landing will do, which takes less time to make.
  [[nodiscard]] virtual bool is_brief() const { return false; }
};

}  // namespace animals
