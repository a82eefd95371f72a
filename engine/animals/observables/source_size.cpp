#include "animals/observables/observable.hpp"

namespace animals::observables {

const Observable source_size{
    .name = "source_size",
    .meaning = "cells in layer 0",
    .from_point = Detail::extent,
    .from_compact = Detail::extent,
    .value = [](Anatomy& animal) -> double { return animal.extent().source_size; },
};

}  // namespace animals::observables
