// Each gap in a row is shut, or opens into one gap of the row above (see holes.cpp). Following
// those links upwards ends at the gap that names its hole, or else outside.
#include "animals/shape/hole_map.hpp"

#include <utility>

#include "animals/shape/rows.hpp"

namespace animals {
namespace {

constexpr std::int32_t no_link = -1;

struct Gap {
  HoleRun run;
  std::int32_t above = no_link;  // the gap that it opens into
  bool is_open_below = false;
};

struct RowToMap {
  std::int32_t next = -1;             // the place after its last cell
  std::vector<std::int32_t> waiting;  // its open gaps that the row above has not yet passed
};

}  // namespace

std::vector<HoleRun> map_holes(Lattice lattice, const Extent& extent, Cells cells) {
  const Rows<RowToMap> rows(extent, {});
  std::vector<Gap> gaps;
  std::int32_t holes = 0;
  const auto shut = [&](Gap& gap) { gap.run.hole = gap.is_open_below ? no_link : holes++; };
  for (const Cell cell : cells) {
    RowToMap* const row = rows.of(cell);
    const std::int32_t place = place_of(cell);
    const std::int32_t next = std::exchange(row->next, place + 2);
    const auto beneath = std::exchange(row[-1].waiting, {});
    if (next == place) {
      for (const std::int32_t covered : beneath) shut(gaps[covered]);
      continue;
    }
    // The space left of a row is a gap of no length, open to the outside; the square lattice's
    // source keeps it from any other gap.
    if (next < 0 && (cell.y > 0 || lattice == Lattice::square)) continue;
    const std::int32_t length = next < 0 ? 0 : (place - next) / 2;
    const auto index = static_cast<std::int32_t>(gaps.size());
    Gap& gap = gaps.emplace_back(
        Gap{{{cell.x - length, cell.y - length}, length, no_link}, no_link, next < 0});
    for (const std::int32_t below : beneath) {
      gaps[below].above = index;
      gap.is_open_below |= gaps[below].is_open_below;
    }
    if (lattice == Lattice::square && row[1].next == place) {
      shut(gap);
    } else {
      row->waiting.push_back(index);
    }
  }

  std::vector<HoleRun> runs;
  for (auto gap = gaps.rbegin(); gap != gaps.rend(); ++gap) {
    if (gap->above != no_link) gap->run.hole = gaps[gap->above].run.hole;
    if (gap->run.hole != no_link) runs.push_back(gap->run);
  }
  return runs;
}

}  // namespace animals
