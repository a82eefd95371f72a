#include "animals/shape/contacts.hpp"

#include "animals/shape/rows.hpp"

namespace animals {
namespace {

// Each row keeps the place that follows its last cell. In the row above and in its own, that is at
// most the place of the cell in hand, and equal when it has the neighbour. Places are shifted, so
// that a small number can mean an empty row.
constexpr std::uint32_t empty_row = 1;
constexpr std::uint32_t shifted_place(Cell cell) { return place_of(cell) + 2; }

/// Empty sites do not connect across a layer, so two cells side by side close off the site between
/// and beneath them, if it is empty.
Contacts on_square(const Extent& extent, Cells cells) {
  const Rows<std::uint32_t> rows(extent, empty_row);
  std::int64_t without_west = 0;
  std::int64_t without_both = 0;  // west and south-west
#pragma GCC unroll 4
  for (const Cell& cell : cells) {
    std::uint32_t* const row = rows.of(cell);
    const std::uint32_t place = shifted_place(cell);
    without_west += static_cast<std::int64_t>(row[1] < place);
    without_both += static_cast<std::int64_t>(row[1] + row[0] < 2 * place);
    row[0] = place + 2;
  }
  // Two cells side by side share a child. Those of the source close nothing.
  return {.closures = without_both - without_west - (extent.source_size - 1),
          .children = std::ssize(cells) + without_west};
}

/// A cell with both of its slanting parents, and an empty site between them, joins two arms.
Contacts on_triangular(const Extent& extent, Cells cells) {
  const Rows<std::uint32_t> rows(extent,
                                 empty_row);  // plus 1 if that cell has no south-west parent
  Contacts contacts;
#pragma GCC unroll 4
  for (const Cell& cell : cells) {
    std::uint32_t* const row = rows.of(cell);
    const std::uint32_t place = shifted_place(cell);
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
