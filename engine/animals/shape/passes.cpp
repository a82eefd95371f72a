#include "animals/shape/passes.hpp"

#include <cmath>

namespace animals {

LanePasses::LanePasses(Passes passes, Lattice lattice, Source source) : passes_(passes) {
  if (lattice != Lattice::square || !has(passes, Passes::hole_census)) {  // which counts these too
    if (has(passes, Passes::contacts)) {
      parts_.push_back(watch_contacts(lattice));
    } else if (has(passes, Passes::closures)) {
      parts_.push_back(watch_closures(lattice));
    }
  }
  if (has(passes, Passes::spread)) parts_.push_back(watch_spread());
  if (has(passes, Passes::hole_census)) parts_.push_back(watch_holes(lattice, source));
  if (has(passes, Passes::component_sizes) || has(passes, Passes::component_count))
    parts_.push_back(watch_components(has(passes, Passes::component_sizes)));
  if (has(passes, Passes::cells_by_fibre)) parts_.push_back(watch_fibres());
  if (has(passes, Passes::cells_by_layer)) parts_.push_back(watch_layers());
}

void LanePasses::begin(std::size_t lanes) {
  for (const auto& part : parts_) part->begin(lanes);
}

void LanePasses::see(const CellBatch& batch) {
  for (const auto& part : parts_) part->see(batch);
}

bool LanePasses::is_brief() const {
  return std::ranges::all_of(parts_, [](const auto& part) { return part->is_brief(); });
}

void LanePasses::report(std::size_t lane, const Extent& extent, PassResults& results) {
  for (const auto& part : parts_) part->report(lane, extent, results);
  results.made = passes_;
}

std::uint64_t typical_memory(Passes passes, const Ensemble& ensemble) {
  const bool is_square = ensemble.lattice == Lattice::square;
  const bool has_bays = !is_square && ensemble.source == Source::compact;
  const bool has_last_cells =
      has(passes, Passes::contacts) ||
      (is_square && (has(passes, Passes::closures) || has(passes, Passes::hole_census)));
  int bytes_per_row = has_last_cells ? 4 : 0;
  if (has(passes, Passes::hole_census)) bytes_per_row += has_bays ? 36 : 20;
  if (has(passes, Passes::cells_by_layer)) bytes_per_row += 16;
  // The law of docs/results.md. A row is two layers high.
  const double rows = (is_square ? 1.26 : 1.74) * std::pow(ensemble.size, 0.8174) / 2;
  return static_cast<std::uint64_t>(bytes_per_row * rows);
}

}  // namespace animals
