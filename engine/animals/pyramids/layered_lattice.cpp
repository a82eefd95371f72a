#include "animals/pyramids/layered_lattice.hpp"

namespace animals {

std::vector<Step> steps_of(LayeredLattice lattice) {
  const auto listed = [](const auto& steps) { return std::vector(steps.begin(), steps.end()); };
  std::vector<Step> steps =
      lattice.base == GasLattice::chain    ? listed(side_steps<GasLattice::chain>)
      : lattice.base == GasLattice::square ? listed(side_steps<GasLattice::square>)
                                           : listed(side_steps<GasLattice::hexagonal>);
  if (lattice.is_extended)
    steps.push_back({{0, 0}, static_cast<std::int32_t>(colour_count(lattice.base))});
  return steps;
}

std::vector<Symmetry> symmetries_of(GasLattice base) {
  if (base == GasLattice::chain) return {{{1, 0}, {0, 1}}, {{-1, 0}, {0, 1}}};
  // The axes can go to any two neighbours that are as far apart as they are.
  const auto apart = [&](Fibre a, Fibre b) { return squared_length(base, a.x - b.x, a.y - b.y); };
  const std::vector<Step> steps = steps_of({base, false});
  std::vector<Symmetry> symmetries;
  for (const Step& first : steps) {
    for (const Step& second : steps) {
      if (apart(first.across, second.across) == apart({1, 0}, {0, 1}))
        symmetries.push_back({first.across, second.across});
    }
  }
  return symmetries;
}

}  // namespace animals
