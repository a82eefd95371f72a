#include "animals/exact/mean_width.hpp"

#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace animals {
namespace {

/// From here on, the terms left out of the expansions below are under 10^-18.
constexpr std::int32_t asymptotic_from = 4096;

/// C(2n, n) / 4^n.
long double central_binomial(std::int32_t size) {
  if (size < asymptotic_from) {
    long double product = 1;
    for (std::int32_t k = 1; k <= size; ++k) product *= 1 - 0.5L / k;
    return product;
  }
  const long double n = size;  // Stirling's series
  return std::exp(-1 / (8 * n) + 1 / (192 * n * n * n)) /
         std::sqrt(std::numbers::pi_v<long double> * n);
}

/// a(n) / 3^(n-1) on the square lattice.
long double square_fraction(std::int32_t size) {
  if (size < asymptotic_from) {
    long double before = 1;
    long double now = 1;
    for (std::int32_t n = 2; n <= size; ++n)
      before = std::exchange(now, (2 * n * now + (n - 2) * before) / (3 * n));
    return now;
  }
  // The generating function, expanded in powers of 1 - 3t.
  long double sum = 0;
  long double term = 1;
  for (int k = 1; k <= 8; ++k) {
    sum += term;
    term *= (k - 1.5L) / (4 * k) * (0.5L - k) / (size + 0.5L - k);
  }
  return std::numbers::sqrt3_v<long double> * central_binomial(size) * sum;
}

}  // namespace

double mean_width(const Ensemble& ensemble) {
  if (ensemble.source != Source::point) return std::numeric_limits<double>::quiet_NaN();
  const long double fraction = ensemble.lattice == Lattice::square
                                   ? square_fraction(ensemble.size)
                                   : 2 * central_binomial(ensemble.size);
  return static_cast<double>(2 / fraction - 2);
}

}  // namespace animals
