#include <numeric>

#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable hole_area{
    .name = "hole_area",
    .meaning = "empty sites in all holes",
    .scratch_per_cell = 3,
    .type = ValueType::large_integer,
    .value = [](Anatomy& animal) -> double {
      const auto areas = animal.hole_areas();
      return static_cast<double>(std::reduce(areas.begin(), areas.end()));
    },
};

}  // namespace animals::observables
