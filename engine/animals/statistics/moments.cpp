#include "animals/statistics/moments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace animals {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// One digit, in base 2^places, of each value of a column. Two digits multiply within 104 bits.
struct Digits {
  int shift = 0;
  std::vector<std::int64_t> values;
};

/// Sums of products of digits stay within 128 bits over this many rows.
constexpr std::size_t max_rows = 1 << 20;

/// The digits that are not all zero: for small integers, only one.
std::vector<Digits> digits_of(std::span<const double> column) {
  constexpr std::int64_t base = std::int64_t{1} << Moments::places;
  Digits whole{Moments::places, std::vector<std::int64_t>(column.size())};
  bool is_small_integer = true;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const double size = std::abs(column[row]);
    if (!(size < 0x1p63)) throw std::domain_error("a measurement is too large, or not a number");
    whole.values[row] = static_cast<std::int64_t>(column[row]);
    is_small_integer &= size < base && static_cast<double>(whole.values[row]) == column[row];
  }
  std::vector<Digits> digits;
  if (!is_small_integer) {
    Digits fraction{0, whole.values};
    Digits high{2 * Moments::places, whole.values};
    for (std::size_t row = 0; row < column.size(); ++row) {
      fraction.values[row] =
          static_cast<std::int64_t>((column[row] - static_cast<double>(whole.values[row])) * base);
      high.values[row] /= base;
      whole.values[row] %= base;
    }
    digits.push_back(std::move(fraction));
    if (std::ranges::count(high.values, 0) < std::ssize(column)) digits.push_back(std::move(high));
  }
  digits.push_back(std::move(whole));
  return digits;
}

mpz_class signed_integer(__int128_t value) {
  return value < 0 ? -to_integer(-value) : to_integer(value);
}

mpz_class sum_of(const Digits& a) {
  __int128_t sum = 0;
  for (const std::int64_t value : a.values) sum += value;
  return signed_integer(sum) << a.shift;
}

mpz_class product_of(const Digits& a, const Digits& b) {
  __int128_t sum = 0;
  for (std::size_t row = 0; row < a.values.size(); ++row)
    sum += __int128_t{a.values[row]} * b.values[row];
  return signed_integer(sum) << (a.shift + b.shift);
}

double ratio(const mpz_class& numerator, const mpz_class& denominator) {
  if (denominator == 0) return not_a_number;
  mpq_class fraction(numerator, denominator);
  fraction.canonicalize();
  return to_double(fraction);
}

Estimate estimate_from(const mpz_class& sum, const mpz_class& squares, const mpz_class& n,
                       int places) {
  const mpz_class scaled = n << places;
  return {ratio(sum, scaled), std::sqrt(ratio(n * squares - sum * sum, scaled * scaled * (n - 1)))};
}

}  // namespace

double to_double(const mpq_class& fraction) {
  const double inner = fraction.get_d();  // GMP rounds towards zero
  const double outer = std::nextafter(inner, std::copysign(HUGE_VAL, sgn(fraction)));
  if (std::isinf(outer)) return outer;
  return abs(mpq_class(outer) - fraction) < abs(fraction - mpq_class(inner)) ? outer : inner;
}

mpz_class to_integer(__uint128_t value) {
  mpz_class result;
  mpz_import(result.get_mpz_t(), 1, 1, sizeof value, 0, 0, &value);
  return result;
}

__uint128_t to_uint128(const mpz_class& value) {
  return __uint128_t{mpz_class(value >> 64).get_ui()} << 64 | value.get_ui();
}

void Moments::add(std::span<const std::vector<double>> columns, std::size_t rows) {
  for (std::size_t first = 0; first < rows; first += max_rows) {
    std::vector<std::vector<Digits>> digits;
    for (const std::vector<double>& column : columns) {
      digits.push_back(digits_of({&column[first], std::min(max_rows, rows - first)}));
    }
    for (std::size_t i = 0; i < digits.size(); ++i) {
      for (const Digits& a : digits[i]) {
        sums[i] += sum_of(a);
        for (std::size_t j = 0; j <= i; ++j) {
          for (const Digits& b : digits[j]) products[i * (i + 1) / 2 + j] += product_of(a, b);
        }
      }
    }
  }
  count += rows;
}

void Moments::merge(const Moments& other) {
  count += other.count;
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += other.sums.at(i);
  for (std::size_t i = 0; i < products.size(); ++i) products[i] += other.products.at(i);
}

Estimate Moments::estimate(std::size_t i) const {
  return estimate_from(sums[i], products[i * (i + 3) / 2], to_integer(count), places);
}

double Moments::covariance(std::size_t i, std::size_t j) const {
  if (j > i) std::swap(i, j);
  const mpz_class n = to_integer(count);
  const mpz_class& product = products[i * (i + 1) / 2 + j];
  const mpz_class pairs = n * (n - 1);
  return ratio(n * product - sums[i] * sums[j], pairs << (2 * places));
}

void BinMoments::add(std::span<const std::int64_t> counts) {
  while (!counts.empty() && counts.back() == 0) counts = counts.first(counts.size() - 1);
  if (counts.size() > bins.size()) bins.resize(counts.size());
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const auto count = static_cast<std::uint64_t>(counts[i]);
    bins[i].sum += count;
    bins[i].squares += __uint128_t{count} * count;
  }
}

void BinMoments::merge(const BinMoments& other) {
  if (other.bins.size() > bins.size()) bins.resize(other.bins.size());
  for (std::size_t i = 0; i < other.bins.size(); ++i) {
    bins[i].sum += other.bins[i].sum;
    bins[i].squares += other.bins[i].squares;
  }
}

Estimate BinMoments::estimate(std::size_t bin, std::uint64_t samples) const {
  return estimate_from(to_integer(bins[bin].sum), to_integer(bins[bin].squares),
                       to_integer(samples), 0);
}

}  // namespace animals
