#include "animals/animal.hpp"

#include <algorithm>
#include <utility>

namespace animals {

Animal sorted(Animal animal) {
  std::ranges::sort(animal, {}, [](Cell cell) { return std::pair{cell.y, cell.x}; });
  return animal;
}

Extent extent_of(Cells cells) {
  Extent extent{.source_size = 0};
  for (const Cell cell : cells) {
    extent.min_x = std::min(extent.min_x, cell.x);
    extent.max_x = std::max(extent.max_x, cell.x);
    extent.height = std::max(extent.height, cell.y + 1);
    extent.source_size += cell.y == 0 ? 1 : 0;
  }
  return extent;
}

}  // namespace animals
