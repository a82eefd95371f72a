// Means, errors and covariances from sums kept as integers. Integer sums do not depend on the order
// of their terms, so however samples are split among threads and runs, the floats come out the
// same.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <span>
#include <vector>

namespace animals {

struct Estimate {
  double mean = 0;
  double error = 0;  ///< the standard error of the mean; NaN with fewer than two samples
};

/// The double nearest to a fraction.
double to_double(const mpq_class& fraction);

/// The first and second moments of several quantities measured together.
struct Moments {
  /// Values are cut to this many binary places, and must be below 2^63 in size.
  static constexpr int places = 52;

  std::uint64_t count = 0;
  std::vector<mpz_class> sums;  ///< in units of 2^-places
  std::vector<mpz_class>
      products;  ///< of i and j <= i, at i (i + 1) / 2 + j, in those units squared

  explicit Moments(std::size_t quantities = 0)
      : sums(quantities), products(quantities * (quantities + 1) / 2) {}

  /// Adds `rows` samples, given as a column for each quantity. Throws std::domain_error at a value
  /// that is too large or not a number.
  void add(std::span<const std::vector<double>> columns, std::size_t rows);
  void merge(const Moments& other);

  [[nodiscard]] Estimate estimate(std::size_t i) const;
  /// The sample covariance, divided by count - 1.
  [[nodiscard]] double covariance(std::size_t i, std::size_t j) const;

  bool operator==(const Moments&) const = default;
};

/// The sums and the sums of squares of counts in many bins, up to the last that is not empty.
struct BinMoments {
  /// A count is at most 10^9 and there are under 2^50 samples, so these cannot overflow.
  struct Bin {
    __uint128_t sum = 0;
    __uint128_t squares = 0;

    bool operator==(const Bin&) const = default;
  };
  std::vector<Bin> bins;

  void add(std::span<const std::int64_t> counts);
  void merge(const BinMoments& other);

  [[nodiscard]] Estimate estimate(std::size_t bin, std::uint64_t samples) const;

  bool operator==(const BinMoments&) const = default;
};

mpz_class to_integer(__uint128_t value);
/// The inverse, for a value that fits.
__uint128_t to_uint128(const mpz_class& value);

}  // namespace animals
