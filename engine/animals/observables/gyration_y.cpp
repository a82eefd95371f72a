#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable gyration_y{
    .name = "gyration_y",
    .meaning = "variance of y over the cells",
    .type = ValueType::real,
    .value = [](Anatomy& animal) { return animal.spread().y; },
    .passes = only<Passes::spread>,
};

}  // namespace animals::observables
