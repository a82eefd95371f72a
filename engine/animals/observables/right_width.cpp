#include "animals/exact/mean_width.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable right_width{
    .name = "right_width",
    .meaning = "max x",
    .from_point = Detail::extent,
    .from_compact = Detail::extent,
    .value = [](Anatomy& animal) -> double { return animal.extent().max_x; },
    .exact_mean = [](const Ensemble& ensemble) { return mean_width(ensemble) / 2; },
};

}  // namespace animals::observables
