#include "animals/exact/mean_width.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable width{
    .name = "width",
    .meaning = "max x - min x",
    .from_point = Detail::extent,
    .from_compact = Detail::extent,
    .value = [](Anatomy& animal) -> double { return animal.extent().width(); },
    .exact_mean = mean_width,
};

}  // namespace animals::observables
