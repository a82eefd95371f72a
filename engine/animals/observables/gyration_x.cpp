#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable gyration_x{
    .name = "gyration_x",
    .meaning = "variance of x over the cells",
    .type = ValueType::real,
    .value = [](Anatomy& animal) { return animal.spread().x; },
    .passes = only<Passes::spread>,
};

}  // namespace animals::observables
