// Whether a mean really differs from zero.
#pragma once

#include <cstdint>

#include "animals/statistics/moments.hpp"

namespace animals {

/// The distance of a mean from zero, as the number of errors at which a normal variable is as rare.
///
/// It allows for an error that was estimated from few samples. It also allows for values that come
/// in steps of `resolution`: if a step is seldom taken, a run that missed it has too small an
/// error. With fewer than two samples it is 0.
double significance(const Estimate& estimate, std::uint64_t samples, double resolution);

}  // namespace animals
