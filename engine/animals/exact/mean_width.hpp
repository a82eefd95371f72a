// The exact mean width, which tests the sampler at sizes that no enumeration reaches.
#pragma once

#include "animals/animal.hpp"

namespace animals {

/// The paper's 2 q^(n-1) / a(n) - 2, to about 15 digits, in bounded time. It holds for a point
/// source; for a compact one the result is NaN.
double mean_width(const Ensemble& ensemble);

}  // namespace animals
