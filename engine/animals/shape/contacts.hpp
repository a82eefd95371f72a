// How the cells of an animal touch. The number of holes and the perimeter follow from these counts.
#pragma once

#include <cstdint>

#include "animals/animal.hpp"

namespace animals {

struct Contacts {
  /// Cells that join two arms, and so close a hole or merge two components.
  std::int64_t closures = 0;
  /// Sites one directed step from a cell, occupied or not.
  std::int64_t children = 0;
};

Contacts count_contacts(Lattice lattice, const Extent& extent, Cells cells);

}  // namespace animals
