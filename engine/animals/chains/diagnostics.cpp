#include "animals/chains/diagnostics.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>

#include "animals/statistics/significance.hpp"

namespace animals {
namespace {

double bin_length(std::size_t level) { return std::ldexp(1.0, static_cast<int>(level)); }

/// Of a tau from bins of this length, among so many values.
double relative_error(double bin, double values) { return std::sqrt(6 * bin / values); }

/// Wolff's rule (Comput. Phys. Commun. 156, 143), with pyerrors' factor 2: a longer window would
/// add more noise than it takes away bias. Bins see lags of up to one and a half times their
/// length.
bool is_window_long_enough(double tau, double bin, double values) {
  if (tau <= 0.5) return true;
  const double decay_time = 2 / std::log((2 * tau + 1) / (2 * tau - 1));
  const double window = 1.5 * bin;
  return std::exp(-window / decay_time) < decay_time / std::sqrt(window * values);
}

/// True if longer bins give a tau that noise would give less than once in 20,000 times (Laurent and
/// Massart's bound on chi-squared). That is a weak, slow mode, or chains that keep apart.
bool grows_later(std::span<const double> taus, std::size_t level, double values) {
  for (std::size_t later = level + 1; later < taus.size(); ++later) {
    const double noise = relative_error(bin_length(later), values);
    if (taus[later] > taus[level] * (1.05 + 4.5 * noise + 10 * noise * noise)) return true;
  }
  return false;
}

/// Takes it off the front of the words.
mpq_class read_fraction(std::string_view& words) {
  const std::string word(words.substr(0, words.find(' ')));
  words.remove_prefix(std::min(word.size() + 1, words.size()));
  mpq_class fraction;
  if (fraction.set_str(word, 10) != 0 || fraction.get_den() <= 0)
    throw std::runtime_error("the sums of its chains are damaged");
  fraction.canonicalize();
  return fraction;
}

}  // namespace

bool starts_differ(double gap, double variance, std::uint64_t firsts, std::uint64_t seconds) {
  if (firsts < 2 || seconds < 2) return false;
  const double weight = 1 / static_cast<double>(firsts) + 1 / static_cast<double>(seconds);
  const Estimate estimate{gap, std::sqrt(std::max(variance, 0.0) * weight)};
  return significance(estimate, firsts + seconds - 1, 0) > significant_errors;
}

void ChainSums::Tally::add(double value) {
  const mpq_class exact(value);
  merge({1, exact, exact * exact});
}

void ChainSums::Tally::merge(const Tally& other) {
  count += other.count;
  sum += other.sum;
  squares += other.squares;
}

double ChainSums::Tally::variance() const {
  return count < 2 ? 0 : to_double(squared_deviations() / to_integer(count - 1));
}

void ChainSums::add(const TimeSeries& series, int start) {
  means_.at(start).add(series.mean());
  drifts_.add(series.drift());
  if (series.is_constant()) ++stuck_chains_;
  const std::vector<BinCovariances> covariances = series.bin_covariances();
  levels_.resize(covariances.size());
  for (std::size_t i = 0; i < covariances.size(); ++i) {
    levels_[i].variance += covariances[i].variance;
    levels_[i].of_neighbours += covariances[i].of_neighbours;
  }
}

void ChainSums::merge(const ChainSums& other) {
  for (const int start : {0, 1}) means_[start].merge(other.means_[start]);
  drifts_.merge(other.drifts_);
  stuck_chains_ += other.stuck_chains_;
  levels_.resize(std::max(levels_.size(), other.levels_.size()));
  for (std::size_t i = 0; i < other.levels_.size(); ++i) {
    levels_[i].variance += other.levels_[i].variance;
    levels_[i].of_neighbours += other.levels_[i].of_neighbours;
  }
}

std::string ChainSums::text() const {
  std::string words = std::to_string(stuck_chains_);
  const auto append = [&](const mpq_class& number) { words += ' ' + number.get_str(); };
  for (const Tally& tally : {means_[0], means_[1], drifts_}) {
    append(to_integer(tally.count));
    append(tally.sum);
    append(tally.squares);
  }
  for (const Level& level : levels_) {
    append(level.variance);
    append(level.of_neighbours);
  }
  return words;
}

ChainSums ChainSums::parse(std::string_view words) {
  const auto read_count = [&] { return read_fraction(words).get_num().get_ui(); };
  ChainSums sums;
  sums.stuck_chains_ = read_count();
  for (Tally* tally : {&sums.means_.front(), &sums.means_.back(), &sums.drifts_})
    *tally = {read_count(), read_fraction(words), read_fraction(words)};
  while (!words.empty()) sums.levels_.push_back({read_fraction(words), read_fraction(words)});
  return sums;
}

double ChainSums::variance_of_means() const {
  Tally all = means_[0];
  all.merge(means_[1]);
  return all.variance();
}

double ChainSums::variance() const {
  if (levels_.empty()) return chains() < 2 ? std::nan("") : variance_of_means();
  return to_double(levels_.front().variance / to_integer(chains())) + variance_of_means();
}

/// Each chain's covariances are about its own mean, which lowers them by the variance of that mean.
/// Several chains show that variance. For a single one it follows from tau itself.
std::vector<double> ChainSums::binned_taus(std::uint64_t length) const {
  const std::uint64_t least_bins = chains() > 1 ? 4 : 8;
  std::vector<double> taus;
  for (std::size_t i = 0; i < levels_.size() && length >> i >= least_bins; ++i) {
    const Level& level = levels_[i];
    double total = to_double((level.variance + 2 * level.of_neighbours) / to_integer(chains()));
    total += 3 * variance_of_means();
    if (chains() == 1) total /= 1 - 3 * bin_length(i) / static_cast<double>(length);
    taus.push_back(std::max(bin_length(i) * total / (2 * variance()), 0.5));
  }
  return taus;
}

Estimate ChainSums::tau(std::uint64_t length) const {
  const Estimate unknown{std::nan(""), std::nan("")};
  if (stuck_chains_ > 0) return unknown;
  const double values = static_cast<double>(chains()) * static_cast<double>(length);
  const std::vector<double> taus = binned_taus(length);
  // Once the estimates have grown again, only several more levels can show that they have stopped.
  std::size_t levels_to_spare = 0;
  for (std::size_t level = 0; level + levels_to_spare < taus.size(); ++level) {
    const double bin = bin_length(level);
    const bool is_last = level + 1 == taus.size();
    if (bin < 3 * taus[level]) continue;
    if (grows_later(taus, level, values)) {
      levels_to_spare = 3;
    } else if (is_last || is_window_long_enough(taus[level], bin, values)) {
      return {taus[level], taus[level] * relative_error(bin, values)};
    }
  }
  return unknown;
}

std::optional<Estimate> ChainSums::drift(double resolution) const {
  if (drifts_.count < 2) return std::nullopt;
  const Estimate change{to_double(drifts_.mean()),
                        std::sqrt(drifts_.variance() / static_cast<double>(drifts_.count))};
  if (significance(change, drifts_.count, resolution) > significant_errors) return change;
  return std::nullopt;
}

std::optional<double> ChainSums::start_gap() const {
  const auto& [first, second] = means_;
  if (first.count < 2 || second.count < 2) return std::nullopt;
  const double gap = to_double(second.mean() - first.mean());
  const double variance = to_double((first.squared_deviations() + second.squared_deviations()) /
                                    to_integer(chains() - 2));
  if (starts_differ(gap, variance, first.count, second.count)) return gap;
  return std::nullopt;
}

}  // namespace animals
