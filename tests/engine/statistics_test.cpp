#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <random>

#include "animals/exact/mean_width.hpp"
#include "animals/statistics/histogram.hpp"
#include "animals/statistics/moments.hpp"
#include "support/statistics.hpp"

namespace animals {
namespace {

using Columns = std::vector<std::vector<double>>;

Moments moments_of(const Columns& columns) {
  Moments moments(columns.size());
  moments.add(columns, columns.front().size());
  return moments;
}

TEST(Moments, MatchTheTextbookFormulas) {
  std::mt19937 random(31);
  Columns columns(3);
  for (int i = 0; i < 1000; ++i) {
    columns[0].push_back(static_cast<double>(random() % 100));
    columns[1].push_back(columns[0].back() / -7 + static_cast<double>(random()) / 1e9);
    columns[2].push_back(static_cast<double>(random()) * 1e9);
  }
  const Moments moments = moments_of(columns);
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_NEAR(moments.estimate(i).mean / support::mean_of(columns[i]), 1, 1e-13);
    EXPECT_NEAR(moments.estimate(i).error /
                    std::sqrt(support::covariance_of(columns[i], columns[i]) / 1000),
                1, 1e-13);
    for (std::size_t j = 0; j < 3; ++j)
      EXPECT_NEAR(moments.covariance(i, j) / support::covariance_of(columns[i], columns[j]), 1,
                  1e-11);
  }
}

TEST(Moments, LoseNothingToCancellation) {
  const Moments moments = moments_of({{1e15 + 1, 1e15 + 2, 1e15 + 3}});
  EXPECT_EQ(moments.covariance(0, 0), 1);
  EXPECT_EQ(moments_of({{1, 0, 0, 0, 0, 0, 0, 0, 0, 0}}).estimate(0).mean, 0.1);
}

TEST(Moments, DoNotDependOnHowSamplesAreSplit) {
  EXPECT_TRUE(rc::check(
      [](const std::vector<int>& early, const std::vector<std::pair<int, std::int8_t>>& late) {
        Columns first{{early.begin(), early.end()}};
        Columns second(1);
        for (const auto& [mantissa, exponent] : late)
          second[0].push_back(std::ldexp(mantissa, exponent / 5));
        Moments merged = moments_of(second);
        merged.merge(moments_of(first));
        first[0].insert(first[0].end(), second[0].begin(), second[0].end());
        RC_ASSERT(merged == moments_of(first));
      }));
}

TEST(Moments, HaveNoErrorFromOneSampleAndRefuseNonNumbers) {
  EXPECT_TRUE(std::isnan(moments_of({{3}}).estimate(0).error));
  EXPECT_THROW(moments_of({{NAN}}), std::domain_error);
  EXPECT_THROW(moments_of({{1e19}}), std::domain_error);
}

TEST(BinMoments, CountMissingBinsAsZero) {
  BinMoments moments;
  BinMoments other;
  moments.add(std::vector<std::int64_t>{1, 0, 0});
  other.add(std::vector<std::int64_t>{3, 1'000'000'000});
  moments.merge(other);
  ASSERT_EQ(moments.bins.size(), 2);
  EXPECT_EQ(moments.estimate(0, 2).mean, 2);
  EXPECT_EQ(moments.estimate(0, 2).error, 1);
  EXPECT_EQ(moments.estimate(1, 2).error, 5e8);
  EXPECT_TRUE(to_uint128(to_integer(~__uint128_t{5})) == ~__uint128_t{5});
}

TEST(Histogram, CountsLikeAMap) {
  EXPECT_TRUE(rc::check([](const std::vector<std::int16_t>& values, bool is_narrow) {
    std::vector<double> column;
    std::map<std::int64_t, std::uint64_t> counts;
    for (const int value : values)
      ++counts[static_cast<std::int64_t>(column.emplace_back(is_narrow ? value % 5 : value))];
    Histogram histogram;
    histogram.add(std::span(column).first(column.size() / 3));
    histogram.add(std::span(column).subspan(column.size() / 3));
    std::vector<Histogram::Bin> expected;
    expected.reserve(counts.size());
    for (const auto& [value, count] : counts) expected.push_back({value, count});
    RC_ASSERT(histogram.bins() == expected);
  }));
}

TEST(Histogram, RefusesBinsOutOfOrder) {
  const std::vector<Histogram::Bin> bins{{2, 1}, {1, 1}};
  EXPECT_THROW(Histogram().add(bins, 0), std::invalid_argument);
}

TEST(Histogram, WidensTheSameWayInAnyOrder) {
  std::vector<double> values(3 * Histogram::max_bins);
  std::iota(values.begin(), values.end(), 0);
  Histogram whole;
  whole.add(std::span(values).first(Histogram::max_bins));
  EXPECT_EQ(whole.shift(), 0);
  whole.add(std::span(values).subspan(Histogram::max_bins));
  EXPECT_EQ(whole.shift(), 2);
  EXPECT_TRUE(whole.bins()[1] == (Histogram::Bin{4, 4}));

  std::shuffle(values.begin(), values.end(), std::mt19937(32));
  Histogram few;
  Histogram many;
  few.add(std::span(values).first(100));
  many.add(std::span(values).subspan(100));
  few.merge(many);
  EXPECT_TRUE(few == whole);
}

TEST(MeanWidth, MatchesExactFractionsOnBothSidesOfItsExpansion) {
  mpz_class before = 1;
  mpz_class square = 1;
  for (unsigned long n = 1; n <= 9000; ++n) {
    if (n > 1)
      before = std::exchange(square, mpz_class((2 * n * square + 3 * (n - 2) * before) / n));
    if (n > 20 && n != 4095 && n != 4096 && n != 9000) continue;
    mpz_class triangular;
    mpz_class power;
    mpz_bin_uiui(triangular.get_mpz_t(), 2 * n - 1, n);
    mpz_ui_pow_ui(power.get_mpz_t(), 3, n - 1);
    const auto size = static_cast<int>(n);
    EXPECT_DOUBLE_EQ(mean_width({Lattice::square, Source::point, size}),
                     to_double(mpq_class(2 * power) / square - 2))
        << n;
    EXPECT_DOUBLE_EQ(mean_width({Lattice::triangular, Source::point, size}),
                     to_double(mpq_class(mpz_class(1) << (2 * n - 1)) / triangular - 2))
        << n;
  }
  EXPECT_TRUE(std::isnan(mean_width({Lattice::square, Source::compact, 5})));
}

}  // namespace
}  // namespace animals
