#include "animals/statistics/significance.hpp"

#include <cmath>

namespace animals {

double significance(const Estimate& estimate, std::uint64_t samples, double resolution) {
  const double gap = std::abs(estimate.mean);
  if (samples < 2 || gap == 0) return 0;
  const auto count = static_cast<double>(samples);
  // Steps that moved the mean by `gap` would add this much to the variance.
  const double variance = estimate.error * estimate.error + gap * resolution / count;
  // Student's t as a normal deviate, a little on the low side.
  return std::sqrt((count - 1.5) * std::log1p(gap * gap / variance / (count - 1)));
}

}  // namespace animals
