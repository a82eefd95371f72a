#include "animals/shape/anatomy.hpp"

#include <stdexcept>
#include <utility>

#include "animals/shape/components.hpp"
#include "animals/shape/holes.hpp"

namespace animals {

Cells Anatomy::cells() const {
  if (cells_.empty())
    throw std::logic_error("an observable that reads cells must ask for Detail::cells");
  return cells_;
}

const Contacts& Anatomy::contacts() {
  if (!contacts_) contacts_ = count_contacts(lattice_, extent_, cells());
  return *contacts_;
}

const Spread& Anatomy::spread() {
  if (!spread_) spread_ = spread_of(extent_, cells());
  return *spread_;
}

std::span<const std::int64_t> Anatomy::hole_areas() {
  if (!std::exchange(has_holes_, true)) find_holes(lattice_, extent_, cells(), hole_areas_);
  return hole_areas_;
}

std::span<const std::int64_t> Anatomy::component_sizes() {
  if (!std::exchange(has_components_, true)) find_components(extent_, cells(), component_sizes_);
  return component_sizes_;
}

}  // namespace animals
