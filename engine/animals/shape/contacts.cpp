#include "animals/shape/contacts.hpp"

#include "animals/shape/rows.hpp"

namespace animals {
namespace {

/// Fibres renumbered from 3, so that 0, for an empty row, is nobody's neighbour.
std::uint32_t place_of(Cell cell, const Extent& extent) {
  return static_cast<std::uint32_t>(cell.x) + (3 - extent.min_x);
}

/// Empty sites do not connect across a layer, so two cells side by side close off the site between
/// and beneath them, if it is empty.
Contacts on_square(const Extent& extent, Cells cells) {
  std::vector<std::uint32_t> storage;
  std::uint32_t* const last = make_rows(storage, extent, 0U);
  std::int64_t pairs = 0;
  std::int64_t closures = 0;
#pragma GCC unroll 4
  for (const Cell cell : cells) {
    std::uint32_t* const row = last + row_of(cell);
    const std::uint32_t place = place_of(cell, extent);
    const auto west = static_cast<std::int64_t>(row[1] == place - 2);
    pairs += west;
    closures += west & static_cast<std::int64_t>(row[0] != place - 1);
    row[0] = place;
  }
  // Two cells side by side share a child. Those of the source close nothing.
  return {.closures = closures - (extent.source_size - 1),
          .children = 2 * std::ssize(cells) - pairs};
}

/// A cell with both of its slanting parents, and an empty site between them, joins two arms.
Contacts on_triangular(const Extent& extent, Cells cells) {
  std::vector<std::uint32_t> storage;  // twice the place, plus 1 if there is a south-west parent
  std::uint32_t* const last = make_rows(storage, extent, 0U);
  std::int64_t closures = 0;
  std::int64_t shared = 0;
#pragma GCC unroll 2
  for (const Cell cell : cells) {
    std::uint32_t* const row = last + row_of(cell);
    const std::uint32_t place = place_of(cell, extent);
    const auto west = static_cast<std::uint32_t>(row[1] / 2 == place - 2);
    const auto south_west = static_cast<std::uint32_t>(row[0] / 2 == place - 1);
    const auto south_east = static_cast<std::uint32_t>(row[-1] / 2 == place + 1);
    closures += south_west & south_east & ~row[-1];
    // Each of the three shares a child with this cell; west and south-west share the same one.
    shared += (west | south_west) + south_east;
    row[0] = 2 * place + south_west;
  }
  return {.closures = closures, .children = 3 * std::ssize(cells) - shared};
}

}  // namespace

Contacts count_contacts(Lattice lattice, const Extent& extent, Cells cells) {
  return lattice == Lattice::square ? on_square(extent, cells) : on_triangular(extent, cells);
}

}  // namespace animals
