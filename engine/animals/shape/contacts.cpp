#include "animals/shape/contacts.hpp"

#include "animals/shape/rows.hpp"

namespace animals {
namespace {

/// Empty sites do not connect across a layer, so two cells side by side close off the site between
/// and beneath them, if it is empty.
Contacts on_square(const Extent& extent, Cells cells) {
  // The layer of each row's last cell. That is at most y in the row above, and y - 1 in the cell's
  // own, with equality when it is a neighbour. A source cell seems to have both.
  const Rows<std::uint32_t> rows(extent, 0);
  std::int64_t without_west = 0;
  std::int64_t without_both = 0;  // west and south-west
#pragma GCC unroll 8
  for (const Cell& cell : cells) {
    std::uint32_t* const row = rows.of(cell);
    const auto y = static_cast<std::uint32_t>(cell.y);
    without_west += static_cast<std::int64_t>(row[1] < y);
    without_both += static_cast<std::int64_t>(row[1] + row[0] + 1 < 2 * y);
    row[0] = y;
  }
  // Two cells side by side share a child.
  return {.closures = without_both - without_west,
          .children = std::ssize(cells) + without_west + 1};
}

/// A cell with both of its slanting parents, and an empty site between them, joins two arms.
Contacts on_triangular(const Extent& extent, Cells cells) {
  // The place after each row's last cell, plus 1 if that cell has no south-west parent. Places are
  // shifted by 2, so that 1 can mean an empty row.
  const Rows<std::uint32_t> rows(extent, 1);
  Contacts contacts;
#pragma GCC unroll 4
  for (const Cell& cell : cells) {
    std::uint32_t* const row = rows.of(cell);
    const std::uint32_t place = place_of(cell) + 2;
    const auto starts_run = static_cast<std::uint32_t>(row[0] < place);
    // One of its three children is new. The others may be a neighbour's already.
    contacts.children += static_cast<std::int64_t>(row[-1] < place + 2);
    contacts.children += static_cast<std::uint32_t>(row[1] < place) & starts_run;
    contacts.closures += static_cast<std::int64_t>(place + 2 < row[-1] - starts_run);
    row[0] = place + 2 + starts_run;
  }
  contacts.children += std::ssize(cells);
  return contacts;
}

}  // namespace

Contacts count_contacts(Lattice lattice, const Extent& extent, Cells cells) {
  return lattice == Lattice::square ? on_square(extent, cells) : on_triangular(extent, cells);
}

}  // namespace animals
