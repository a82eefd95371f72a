// No cell stands on nothing, so going up from row to row, gaps between cells merge and close but
// never split. The area of a gap is therefore its own length plus the areas of the gaps beneath
// it, and those are a difference of running totals along the row below. No union-find is needed.
#include "animals/shape/holes.hpp"

#include <algorithm>
#include <limits>

#include "animals/shape/rows.hpp"

namespace animals {
namespace {

constexpr std::int64_t no_cell = std::numeric_limits<std::int64_t>::min();

template <class Area>
struct RowOfGaps {
  std::int64_t x = no_cell;  // of the last cell
  Area open = 0;             // the area of the open gaps to its left
  Area taken = 0;            // how much of the row below's total is accounted for
};

/// All ones or all zeros. Branches on the neighbours of a cell would be mispredicted half the time.
template <class Area>
constexpr Area mask_of(bool condition) {
  return -static_cast<Area>(condition);
}

/// `outside` is the area given to the space left of each source cell, or 0 if no gap can reach it.
template <Lattice On, class Area>
void sweep(const Extent& extent, Cells cells, Area outside, std::vector<std::int64_t>& areas) {
  std::vector<RowOfGaps<Area>> storage;
  RowOfGaps<Area>* const rows = make_rows(storage, extent, {});
  for (std::int32_t k = 0; k < extent.source_size; ++k) rows[-k].open = outside;

  std::size_t found = 0;
  constexpr std::size_t stretch = 1024;
  for (; !cells.empty(); cells = cells.subspan(std::min(stretch, cells.size()))) {
    areas.resize(found + stretch);
    std::int64_t* const out = areas.data();
    for (const Cell cell : cells.first(std::min(stretch, cells.size()))) {
      RowOfGaps<Area>* const row = rows + row_of(cell);
      const std::int64_t x = cell.x;
      const Area beneath = row[-1].open - row->taken;
      const Area gap = (beneath + static_cast<Area>(x - 1) - static_cast<Area>(row->x)) &
                       mask_of<Area>(row->x != no_cell);
      if constexpr (On == Lattice::square) {
        // A gap closes when the site above its right end is occupied.
        const bool closes = row[1].x == x - 2;
        const Area own = gap & mask_of<Area>(row->x != x - 1);
        out[found] = static_cast<std::int64_t>(own);
        found += static_cast<std::size_t>(closes) & static_cast<std::size_t>(own != 0);
        row->open += own & ~mask_of<Area>(closes);
        row->taken += beneath & mask_of<Area>(row[-1].x == x + 1);
      } else {
        // A gap closes when the row above runs on to the cell at its right end.
        const bool rests_below = static_cast<std::uint64_t>(row[-1].x) - x < 2;
        const bool runs_on = row->x == x - 1;
        out[found] = static_cast<std::int64_t>(gap);
        found += static_cast<std::size_t>(runs_on) & static_cast<std::size_t>(rests_below) &
                 static_cast<std::size_t>(gap - 1 < outside - 1);
        row->open += gap & ~mask_of<Area>(runs_on);
        row->taken += beneath & mask_of<Area>(rests_below);
      }
      row->x = x;
    }
  }
  areas.resize(found);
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
