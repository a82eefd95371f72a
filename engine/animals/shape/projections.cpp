#include "animals/shape/projections.hpp"

#include "animals/shape/sweep.hpp"

namespace animals {
namespace {

enum class Onto : std::uint8_t { fibres, layers };

template <Onto Axis>
class ProjectionSweep {
 public:
  struct Cursor {
    std::int32_t* counts;

    void add(FallenCell cell) const { ++counts[Axis == Onto::fibres ? cell.x() : cell.y]; }
  };

  Cursor open(const Reach& reach, std::size_t /*cells*/) {
    if (Axis == Onto::fibres) return {counts_.cover(reach.min_x, reach.max_x)};
    return {counts_.cover(0, 2 * std::int64_t{reach.highest_row} + reach.max_x)};
  }
  void close(const Cursor& /*cursor*/) {}
  void clear() { counts_.clear(); }

  void list(const Extent& extent, std::vector<std::int32_t>& counts) {
    const auto found = Axis == Onto::fibres ? counts_.between(extent.min_x, extent.max_x)
                                            : counts_.between(0, extent.height - 1);
    counts.assign(found.begin(), found.end());
  }
  void report(const Extent& extent, PassResults& results) {
    list(extent, Axis == Onto::fibres ? results.cells_by_fibre : results.cells_by_layer);
  }

 private:
  Window<std::int32_t> counts_;
};

}  // namespace

void count_by_fibre(const Extent& extent, Cells cells, std::vector<std::int32_t>& counts) {
  swept<ProjectionSweep<Onto::fibres>>(extent, cells).list(extent, counts);
}

void count_by_layer(const Extent& extent, Cells cells, std::vector<std::int32_t>& counts) {
  swept<ProjectionSweep<Onto::layers>>(extent, cells).list(extent, counts);
}

std::unique_ptr<LanePass> watch_fibres() { return in_lanes<ProjectionSweep<Onto::fibres>>(); }
std::unique_ptr<LanePass> watch_layers() { return in_lanes<ProjectionSweep<Onto::layers>>(); }

}  // namespace animals
