#include "animals/shape/anatomy.hpp"

#include <stdexcept>
#include <utility>

#include "animals/shape/components.hpp"
#include "animals/shape/holes.hpp"
#include "animals/shape/projections.hpp"

namespace animals {

Cells Anatomy::cells() const {
  if (cells_.empty())
    throw std::logic_error(
        "an observable that reads cells must ask for Detail::cells, "
        "and name either no passes or all that it uses");
  return cells_;
}

template <class Make>
void Anatomy::ensure(Passes pass, Make make) {
  if (has(results_.made, pass)) return;
  make();
  results_.made = results_.made | pass;
}

const Contacts& Anatomy::contacts() {
  ensure(Passes::contacts,
         [&] { results_.contacts = count_contacts(lattice(), extent_, cells()); });
  return results_.contacts;
}

std::int64_t Anatomy::closures() {
  return has(results_.made, Passes::closures) ? results_.closures : contacts().closures;
}

std::int64_t Anatomy::component_count() {
  if (extent_.source_size == 1) return 1;
  return has(results_.made, Passes::component_count) ? results_.component_count
                                                     : std::ssize(component_sizes());
}

const Spread& Anatomy::spread() {
  ensure(Passes::spread, [&] { results_.spread = spread_of(extent_, cells()); });
  return results_.spread;
}

const HoleCensus& Anatomy::hole_census() {
  ensure(Passes::hole_census, [&] {
    results_.hole_census.clear();
    results_.hole_census.add(hole_areas());
  });
  return results_.hole_census;
}

std::span<const std::int64_t> Anatomy::component_sizes() {
  ensure(Passes::component_sizes, [&] {
    if (extent_.source_size == 1) return results_.component_sizes.assign(1, size());
    find_components(extent_, cells(), results_.component_sizes);
  });
  return results_.component_sizes;
}

std::span<const std::int32_t> Anatomy::cells_by_fibre() {
  ensure(Passes::cells_by_fibre,
         [&] { count_by_fibre(extent_, cells(), results_.cells_by_fibre); });
  return results_.cells_by_fibre;
}

std::span<const std::int32_t> Anatomy::cells_by_layer() {
  ensure(Passes::cells_by_layer,
         [&] { count_by_layer(extent_, cells(), results_.cells_by_layer); });
  return results_.cells_by_layer;
}

std::span<const std::int64_t> Anatomy::hole_areas() {
  if (!std::exchange(has_holes_, true)) find_holes(lattice(), extent_, cells(), hole_areas_);
  return hole_areas_;
}

}  // namespace animals
