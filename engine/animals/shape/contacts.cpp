#include "animals/shape/contacts.hpp"

#include "animals/shape/sweep.hpp"

namespace animals {
namespace {

/// Empty sites do not connect across a layer, so two cells side by side close off the site between
/// and beneath them, if it is empty.
struct OnSquare {
  /// The layer of the row's last cell. That is at most y in the row above, and y - 1 in the cell's
  /// own, with equality when it is a neighbour. A source cell seems to have both.
  using Row = std::uint32_t;

  Row* rows = nullptr;
  std::int64_t without_west = 0;
  std::int64_t without_both = 0;  // west and south-west

  void add(FallenCell cell) {
    Row* const row = rows + cell.row;
    const auto y = static_cast<std::uint32_t>(cell.y);
    const bool lacks_west = row[1] < y;
    without_west += static_cast<std::int64_t>(lacks_west);
    const bool lacks_both = row[1] + row[0] + 1 < 2 * y;
    without_both += static_cast<std::int64_t>(lacks_both);
    row[0] = y;
  }

  /// Two cells side by side share a child.
  [[nodiscard]] Contacts total(std::int64_t cells) const {
    return {.closures = without_both - without_west, .children = cells + without_west + 1};
  }
};

/// A cell with both of its slanting parents, and an empty site between them, joins two arms.
struct OnTriangular {
  /// The place after the row's last cell, plus 1 if that cell has no south-west parent. Places
  /// are shifted by 2, so that 1 can mean an empty row.
  struct Row {
    std::uint32_t next = 1;
  };

  Row* rows = nullptr;
  Contacts contacts;

  void add(FallenCell cell) {
    Row* const row = rows + cell.row;
    const std::uint32_t place = cell.place() + 2;
    const std::uint32_t next_place = place + 2;
    const std::uint32_t next_below = row[-1].next;
    const auto lacks_south_west = static_cast<std::uint32_t>(row[0].next < place);
    const auto lacks_west = static_cast<std::uint32_t>(row[1].next < place);
    const bool lacks_south_east = next_below < next_place;
    // Its child to the north is new. Those to the north-east and north-west may be a neighbour's.
    contacts.children += static_cast<std::int64_t>(lacks_south_east);
    contacts.children += lacks_west & lacks_south_west;
    // Only a south-east parent with an empty site to its own south-west passes `next_place`.
    const bool joins_arms = next_place < next_below - lacks_south_west;
    contacts.closures += static_cast<std::int64_t>(joins_arms);
    row[0].next = next_place + lacks_south_west;
  }

  [[nodiscard]] Contacts total(std::int64_t cells) const {
    return {contacts.closures, contacts.children + cells};
  }
};

template <class Cursor>
Contacts count_with(const Extent& extent, Cells cells) {
  Window<typename Cursor::Row> rows;
  Cursor cursor{cover_rows(rows, reach_of(extent))};
#pragma GCC unroll 4
  for (const Cell cell : cells) cursor.add(fallen(cell));
  return cursor.total(std::ssize(cells));
}

}  // namespace

Contacts count_contacts(Lattice lattice, const Extent& extent, Cells cells) {
  return lattice == Lattice::square ? count_with<OnSquare>(extent, cells)
                                    : count_with<OnTriangular>(extent, cells);
}

}  // namespace animals
