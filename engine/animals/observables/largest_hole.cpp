#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable largest_hole{
    .name = "largest_hole",
    .meaning = "empty sites in the largest hole",
    .scratch_per_cell = 3,
    .type = ValueType::large_integer,
    .value = [](Anatomy& animal) { return static_cast<double>(animal.hole_census().largest); },
    .passes = only<Passes::hole_census>,
};

}  // namespace animals::observables
