#include "animals/shape/falling_contacts.hpp"

namespace animals {
namespace {

/// On the triangular lattice a closure is a cell with both slanting parents and an empty site
/// between them. That site would be the south-west parent of the cell before, so no row is needed.
template <bool CountsChildren>
class ArchesInLanes final : public LanePass {
 public:
  void begin(std::size_t lanes) override {
    counts_ = {};
    if constexpr (CountsChildren) pairs_.begin(lanes);
  }

  void see(const CellBatch& batch) override {
    batch.is_alone() ? count<1>(batch) : count<lane_count>(batch);
    if constexpr (CountsChildren) pairs_.see(batch);
  }

  /// A cell shares a child with each slanting parent. It shares one with its neighbour to the west
  /// too, but that is the same one, unless they form a bridge.
  void report(std::size_t lane, const Extent& /*extent*/, PassResults& results) override {
    results.closures = counts_.arches[lane];
    if constexpr (CountsChildren) {
      const std::int64_t shared = counts_.parents[lane] + pairs_.bridges(lane);
      results.contacts = {results.closures, 3 * pairs_.cells() - shared};
    }
  }

 private:
  struct Counts {
    PerLane<std::int32_t> arches{};
    PerLane<std::int32_t> parents{};    // slanting ones, and each source cell's west neighbour
    PerLane<std::int32_t> is_filled{};  // all ones if the site south-west of the last cell is
  };

  template <std::size_t Lanes>
  void count(const CellBatch& batch) {
    Counts now = counts_;  // a copy, which the compiler knows that the landing does not overlap
    for (std::size_t k = 0; k < batch.steps; ++k) {
#pragma GCC unroll 4  // after it is vectorised
      for (std::size_t lane = 0; lane < Lanes; ++lane) {
        const FallenCell cell = cell_at(batch.landing, 0, k * Lanes + lane);
        const std::int32_t south_east = cell.row_ahead - cell.row;
        now.arches[lane] += south_east & cell.south_west & ~now.is_filled[lane];
        now.is_filled[lane] = cell.south_west & -static_cast<std::int32_t>(cell.y > 0);
        if constexpr (CountsChildren) now.parents[lane] += south_east - cell.south_west;
      }
    }
    counts_ = now;
  }

  Counts counts_;
  PairsInLanes pairs_;
};

}  // namespace

void PairsInLanes::begin(std::size_t lanes) {
  begin_all(sweeps_, lanes);
  by_kernel_ = {};
  ends_.clear();
  cells_ = 1;
}

void PairsInLanes::see(const CellBatch& batch, Landing::Table* has_west) {
  cells_ += static_cast<std::int64_t>(batch.steps);
  if (!fills_vectors(batch)) return feed_all(sweeps_, batch);
  const auto& ends = ends_.cover(
      batch, [&](std::size_t i) -> auto& { return sweeps_[i].ends; });
  batch.kernels.count_pairs(batch.landing, batch.steps, ends, by_kernel_, has_west);
}

/// Empty sites do not connect across a layer, so each bridge is a closure. A pair shares a child.
void PairsInLanes::report(std::size_t lane, const Extent& /*extent*/, PassResults& results) {
  results.closures = bridges(lane);
  const std::int64_t pairs = sweeps_[lane].counts.pairs + by_kernel_.all[lane];
  results.contacts = {results.closures, 2 * cells_ - pairs};
}

std::unique_ptr<LanePass> watch_closures(Lattice lattice) {
  if (lattice == Lattice::square) return std::make_unique<PairsInLanes>();
  return std::make_unique<ArchesInLanes<false>>();
}

std::unique_ptr<LanePass> watch_contacts(Lattice lattice) {
  if (lattice == Lattice::square) return std::make_unique<PairsInLanes>();
  return std::make_unique<ArchesInLanes<true>>();
}

}  // namespace animals
