// The contacts, from the parents that each cell finds as it falls and from its neighbour to the
// west. count_contacts is the plain twin.
#pragma once

#include "animals/shape/sweep.hpp"

namespace animals {

/// Counts the pairs of cells that lie side by side in a layer.
struct PairSweep {
  static constexpr bool is_brief = true;

  struct Counts {
    std::int32_t pairs = 0;
    std::int32_t bridges = 0;  ///< pairs with an empty site between and beneath them
  };

  struct Cursor {
    std::int32_t* ends;
    Counts counts;

    void add(FallenCell cell) {
      std::int32_t* const end = ends + cell.row;
      const std::int32_t fibre = cell.x() + far_right;
      const std::int32_t has_west = (fibre - 3 - end[1]) >> 31;  // all ones, or 0
      counts.pairs -= has_west;
      counts.bridges -= has_west & ~cell.south_west;
      *end = fibre;
    }
  };

  Cursor open(const Reach& reach, std::size_t /*cells*/) {
    return {cover_rows(ends, reach), counts};
  }
  void close(const Cursor& cursor) { counts = cursor.counts; }
  void clear() {
    ends.clear();
    counts = {};
  }

  Window<std::int32_t> ends;  ///< by row, the fibre of the last cell plus `far_right`
  Counts counts;
};

/// Reports the contacts on the square lattice, but counts pairs on either.
class PairsInLanes final : public LanePass {
 public:
  void begin(std::size_t lanes) override;
  void see(const CellBatch& batch) override { see(batch, nullptr); }
  [[nodiscard]] bool is_brief() const override { return true; }
  /// If the batch `fills_vectors`, this passes `has_west` on to Kernels::count_pairs.
  void see(const CellBatch& batch, Landing::Table* has_west);
  void report(std::size_t lane, const Extent& extent, PassResults& results) override;

  [[nodiscard]] std::int64_t cells() const { return cells_; }
  [[nodiscard]] std::int64_t bridges(std::size_t lane) const {
    return sweeps_[lane].counts.bridges + by_kernel_.bridges[lane];
  }

 private:
  Pairs by_kernel_;
  PerLane<PairSweep> sweeps_;
  RowOrigins<std::int32_t> ends_;
  std::int64_t cells_ = 0;  // of each animal
};

}  // namespace animals
