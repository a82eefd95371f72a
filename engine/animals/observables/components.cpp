#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable components{
    .name = "components",
    .meaning = "connected components of the animal",
    .from_point = Detail::extent,
    .value = [](Anatomy& animal) -> double {
      return animal.extent().source_size == 1
                 ? 1
                 : static_cast<double>(animal.component_sizes().size());
    },
    .passes = for_components,
};

}  // namespace animals::observables
