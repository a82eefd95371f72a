#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable hole_area{
    .name = "hole_area",
    .meaning = "empty sites in all holes",
    .scratch_per_cell = 3,
    .type = ValueType::large_integer,
    .value = [](Anatomy& animal) { return static_cast<double>(animal.hole_census().area); },
    .passes = only<Passes::hole_census>,
};

}  // namespace animals::observables
