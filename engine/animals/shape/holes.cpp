// No cell stands on nothing, so going up from row to row, gaps between cells merge and close but
// never split. The area of a gap is therefore its own length plus the areas of the gaps beneath
// it, and those are a difference of running totals along the row below. No union-find is needed.
#include "animals/shape/holes.hpp"

#include "animals/shape/rows.hpp"

namespace animals {
namespace {

template <class Area>
struct RowOfGaps {
  std::int64_t next = -1;  // the place after its last cell
  Area open = 0;           // the area of the open gaps left of that cell
  Area counted = 0;        // x + 1, plus the row below's `open`, as they were at that cell
};

/// `outside` is the area given to the space left of a source cell, or 0 if no gap can reach it.
/// The space left of any other row gets an arbitrary area, which only ever cancels.
template <Lattice On, class Area>
void sweep(const Extent& extent, Cells cells, Area outside, std::vector<std::int64_t>& areas) {
  const Rows<RowOfGaps<Area>> rows(extent, {});
  areas.clear();
#pragma GCC unroll 2
  for (const Cell& cell : cells) {
    RowOfGaps<Area>* const row = rows.of(cell);
    const std::int64_t place = std::int64_t{cell.x} + cell.y;
    if (cell.y == 0) [[unlikely]] {
      *row = {place + 2, outside, static_cast<Area>(cell.x + 1)};
      continue;
    }
    const Area reached = row[-1].open + static_cast<Area>(cell.x);
    const Area gap = reached - row->counted;
    // On the square lattice a gap is shut when the site above its right end is occupied. On the
    // triangular one, gaps are shut when the row above runs on over them.
    const Area shut = gap & -static_cast<Area>(row[On == Lattice::square ? 1 : 0].next == place);
    *row = {place + 2, row->open + gap - shut, reached + 1};
    if (shut - 1 < outside - 1) [[unlikely]]
      areas.push_back(static_cast<std::int64_t>(shut));
  }
}

}  // namespace

void find_holes(Lattice lattice, const Extent& extent, Cells cells,
                std::vector<std::int64_t>& areas) {
  if (lattice == Lattice::square) {
    sweep<Lattice::square, std::uint64_t>(extent, cells, 0, areas);
  } else if (extent.source_size == 1) {
    sweep<Lattice::triangular, std::uint64_t>(extent, cells, 0, areas);
  } else {
    // A bay between two source cells opens downwards. The high half of an area counts such bays.
    sweep<Lattice::triangular>(extent, cells, __uint128_t{1} << 64, areas);
  }
}

}  // namespace animals
