#include "animals/observables/bins.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable component_sizes{
    .name = "component_sizes",
    .meaning = "components, by their number of cells",
    .counts =
        [](Anatomy& animal, std::vector<std::int64_t>& counts) {
          count_sizes(animal.component_sizes(), counts);
        },
    .bin = size_bin_range,
    .passes =
        [](const Ensemble& ensemble) {
          return ensemble.source == Source::point ? Passes::none : Passes::component_sizes;
        },
};

}  // namespace animals::observables
