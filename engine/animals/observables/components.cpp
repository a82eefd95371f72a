#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable components{
    .name = "components",
    .meaning = "connected components of the animal",
    .from_point = Detail::extent,
    .value = [](Anatomy& animal) { return static_cast<double>(animal.component_count()); },
    .passes = only<Passes::component_count>,
};

}  // namespace animals::observables
