#include <algorithm>

#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable largest_hole{
    .name = "largest_hole",
    .meaning = "empty sites in the largest hole",
    .scratch_per_cell = 3,
    .type = ValueType::large_integer,
    .value = [](Anatomy& animal) -> double {
      const auto areas = animal.hole_areas();
      return areas.empty() ? 0 : static_cast<double>(std::ranges::max(areas));
    },
};

}  // namespace animals::observables
