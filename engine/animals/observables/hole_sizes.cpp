#include "animals/observables/bins.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable hole_sizes{
    .name = "hole_sizes",
    .meaning = "holes, by their area",
    .scratch_per_cell = 3,
    .counts = [](Anatomy& animal,
                 std::vector<std::int64_t>& counts) { counts = animal.hole_census().by_size; },
    .bin = size_bin_range,
    .passes = only<Passes::hole_census>,
};

}  // namespace animals::observables
