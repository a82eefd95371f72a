// Numbers of about 32 digits, each the sum of two doubles (Dekker's arithmetic). Unlike GMP's
// numbers, they need no allocation and fit in vector registers.
#pragma once

#include <gmpxx.h>

#include <cmath>

namespace animals::cylinder {

/// The square of a double's rounding error: the unit of the bounds below.
inline constexpr double wide_unit = 0x1p-106;

struct Wide {
  double high = 0;
  double low = 0;  ///< at most half of the last place of `high`

  bool operator==(const Wide&) const = default;
};

/// Exact, provided that `small` is no larger than `large`.
inline Wide wide_sum(double large, double small) {
  const double sum = large + small;
  return {sum, small - (sum - large)};
}

/// Wrong by at most 4 units of |a| + |b|.
inline Wide operator+(Wide a, Wide b) {
  const double sum = a.high + b.high;
  const double from_b = sum - a.high;
  const double lost = (a.high - (sum - from_b)) + (b.high - from_b);
  return wide_sum(sum, lost + (a.low + b.low));
}

inline Wide operator-(Wide a, Wide b) { return a + Wide{-b.high, -b.low}; }

/// Wrong by at most 8 units of the product.
inline Wide operator*(Wide a, Wide b) {
  const double product = a.high * b.high;
  const double lost = std::fma(a.high, b.high, -product);
  return wide_sum(product, lost + (a.high * b.low + a.low * b.high));
}

/// Wrong by at most 4 units of the value.
inline Wide to_wide(const mpq_class& value) {
  const double high = value.get_d();
  return wide_sum(high, mpq_class(value - high).get_d());
}

inline mpq_class to_fraction(Wide value) { return mpq_class(value.high) + value.low; }

}  // namespace animals::cylinder
