// The components, from the parents that each cell finds as it falls. find_components is the plain
// twin. A cell's parents are the top of the fibre to its left and the cell before it, so a label
// for each fibre is all that must be kept.
#include "animals/shape/label_sets.hpp"
#include "animals/shape/sweep.hpp"

namespace animals {
namespace {

template <bool CountsCells>
class LabelSweep {
 public:
  struct Cursor {
    std::int32_t* tops;
    std::int32_t previous;
    std::int64_t* sizes;
    LabelSets* sets;

    void add(FallenCell cell) {
      std::int32_t* const top = tops + cell.x();
      const std::int32_t change = (top[-1] ^ previous) & cell.south_west;
      if ((change & (cell.row - cell.row_ahead)) != 0) [[unlikely]] {
        previous = sets->join(top[-1], previous);
      } else {
        previous ^= change;
      }
      *top = previous;
      if constexpr (CountsCells) ++sizes[previous];
    }
  };

  Cursor open(const Reach& reach, std::size_t /*cells*/) {
    std::int32_t* const tops = tops_.cover(reach.min_x - 1, reach.max_x);
    // A source cell takes its label from the fibre to its left, which is still empty.
    for (; sets_.size() < reach.source_size; sets_.add()) {
      tops[2 * sets_.size() - 1] = sets_.size();
      if constexpr (CountsCells) sizes_.push_back(0);
    }
    return {tops, previous_, sizes_.data(), &sets_};
  }
  void close(const Cursor& cursor) { previous_ = cursor.previous; }
  void clear() {
    tops_.clear();
    sets_.clear();
    sizes_.clear();
    previous_ = 0;
  }

  void report(const Extent& /*extent*/, Findings& findings) {
    findings.component_count = sets_.count();
    if constexpr (CountsCells) sets_.gather(findings.component_sizes = sizes_);
  }

 private:
  Window<std::int32_t> tops_;
  LabelSets sets_;
  std::vector<std::int64_t> sizes_;  // by label
  std::int32_t previous_ = 0;
};

}  // namespace

std::unique_ptr<LanePass> watch_components(bool counts_cells) {
  return counts_cells ? in_lanes<LabelSweep<true>>() : in_lanes<LabelSweep<false>>();
}

}  // namespace animals
