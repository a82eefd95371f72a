#include "animals/exact/mean_width.hpp"

#include <gmpxx.h>

#include <limits>

#include "animals/statistics/moments.hpp"

namespace animals {
namespace {

/// From here on, the terms left out of the expansions below are under 10^-18.
constexpr long asymptotic_from = 4096;

/// Results store this value, and GMP's floats, unlike long double, are the same on every processor.
mpf_class real(long value) { return {value, 128}; }

/// C(2n, n) / 4^n.
mpf_class central_binomial(long n) {
  if (n < asymptotic_from) {
    mpf_class product = real(1);
    for (long k = 1; k <= n; ++k) product = product * (2 * k - 1) / (2 * k);
    return product;
  }
  const mpf_class pi("3.14159265358979323846264338328", 128);
  const mpf_class u = real(1) / (8 * n);  // Stirling's series
  return (1 + u * (-1 + u * (0.5 + u * (2.5 - 2.625 * u)))) / sqrt(pi * n);
}

/// a(n) / 3^(n-1) on the square lattice.
mpf_class square_fraction(long n) {
  if (n < asymptotic_from) {
    mpf_class before = real(1);
    mpf_class now = real(1);
    for (long k = 2; k <= n; ++k) {
      before = (2 * k * now + (k - 2) * before) / (3 * k);
      swap(before, now);
    }
    return now;
  }
  // The generating function, expanded in powers of 1 - 3t.
  mpf_class sum = real(0);
  mpf_class term = real(1);
  for (long k = 1; k <= 8; ++k) {
    sum += term;
    term = term * (2 * k - 3) * (1 - 2 * k) / (8 * k * (2 * n + 1 - 2 * k));
  }
  return sqrt(real(3)) * central_binomial(n) * sum;
}

}  // namespace

double mean_width(const Ensemble& ensemble) {
  if (ensemble.source != Source::point) return std::numeric_limits<double>::quiet_NaN();
  const mpf_class fraction = ensemble.lattice == Lattice::square
                                 ? square_fraction(ensemble.size)
                                 : 2 * central_binomial(ensemble.size);
  return to_double(2 / mpq_class(fraction) - 2);
}

}  // namespace animals
