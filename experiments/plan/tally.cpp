#include "plan/tally.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace experiments {
namespace {

/// With fewer samples, the estimate of the error is itself too uncertain to stop on.
constexpr std::uint64_t first_look = 256;

/// The least count, from `samples` up, at which the errors are looked at: eight to a doubling.
std::uint64_t next_look(std::uint64_t samples) {
  const std::uint64_t spacing = std::bit_floor(std::max(samples, first_look)) / 8;
  return std::max((samples + spacing - 1) / spacing * spacing, first_look);
}

/// The largest ratio of an error to its target.
double shortfall(const Plan& plan, const animals::Moments& moments) {
  double worst = 0;
  for (std::size_t i = 0; i < plan.scalars.size(); ++i) {
    if (plan.scalars[i].precision == 0) continue;
    const auto [mean, error] = moments.estimate(i);
    if (error > 0) worst = std::max(worst, error / std::abs(mean) / plan.scalars[i].precision);
  }
  return worst;
}

}  // namespace

Tally Tally::empty(const Plan& plan, std::size_t ensemble) {
  return {animals::Moments(plan.scalars.size()),
          std::vector<animals::Histogram>(plan.scalars.size()),
          std::vector<animals::BinMoments>(plan.ensembles.at(ensemble).profiles.size()),
          animals::Moments(plan.stages())};
}

void Tally::merge(const Tally& other) {
  moments.merge(other.moments);
  stages.merge(other.stages);
  for (std::size_t i = 0; i < histograms.size(); ++i) histograms[i].merge(other.histograms.at(i));
  for (std::size_t i = 0; i < profiles.size(); ++i) profiles[i].merge(other.profiles.at(i));
}

void Harvest::append(const Harvest& other) {
  for (const Range& range : other.ranges) {
    if (!ranges.empty() && ranges.back().end() == range.first) {
      ranges.back().count += range.count;
    } else {
      ranges.push_back(range);
    }
  }
  tally.merge(other.tally);
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i] += other.columns.at(i);
}

void Ranges::insert(Range range) {
  if (range.count == 0) return;
  std::uint64_t first = range.first;
  std::uint64_t end = range.end();
  auto next = ends_.upper_bound(end);
  while (next != ends_.begin() && std::prev(next)->second >= first) {
    const auto touching = std::prev(next);
    first = std::min(first, touching->first);
    end = std::max(end, touching->second);
    ends_.erase(touching);
  }
  ends_.emplace_hint(next, first, end);
}

bool Ranges::overlaps(Range range) const {
  const auto next = ends_.lower_bound(range.end());
  return range.count > 0 && next != ends_.begin() && std::prev(next)->second > range.first;
}

Range Ranges::first_gap(std::uint64_t limit) const {
  auto next = ends_.begin();
  std::uint64_t first = 0;
  if (next != ends_.end() && next->first == 0) first = (next++)->second;
  const std::uint64_t end = next == ends_.end() ? limit : std::min(limit, next->first);
  return {first, std::max(first, end) - first};
}

std::vector<Range> Ranges::list() const {
  std::vector<Range> ranges;
  ranges.reserve(ends_.size());
  for (const auto& [first, end] : ends_) ranges.push_back({first, end - first});
  return ranges;
}

RowIndex::RowIndex(std::span<const Range> ranges) {
  std::uint64_t row = 0;
  for (const Range range : ranges) ranges_[std::exchange(row, row + range.count)] = range;
}

Range RowIndex::locate(Range rows) const {
  if (const auto after = ranges_.upper_bound(rows.first); after != ranges_.begin()) {
    const auto& [first_row, range] = *std::prev(after);
    if (const std::uint64_t skipped = rows.first - first_row; skipped < range.count)
      return {range.first + skipped, std::min(rows.count, range.count - skipped)};
  }
  throw std::out_of_range("a row stands for no sample");
}

bool Account::enter(std::span<const Range> ranges, const Tally& more) {
  if (std::ranges::any_of(ranges, [&](Range range) { return done.overlaps(range); })) return false;
  for (const Range range : ranges) done.insert(range);
  tally.merge(more);
  return true;
}

std::vector<Account> empty_accounts(const Plan& plan) {
  std::vector<Account> accounts;
  for (std::size_t i = 0; i < plan.ensembles.size(); ++i)
    accounts.push_back({{}, Tally::empty(plan, i)});
  return accounts;
}

std::uint64_t goal_of(const Plan& plan, const Shard& shard, std::size_t ensemble,
                      const Account& account) {
  const std::uint64_t cap = shard.samples_of(plan.ensembles[ensemble]);
  if (!plan.has_precision()) return cap;
  std::uint64_t look = next_look(account.done.end());
  if (account.samples() == look && shortfall(plan, account.tally.moments) > 1)
    look = next_look(look + 1);
  return std::min(cap, look);
}

std::uint64_t expected_samples(const Plan& plan, const Shard& shard, std::size_t ensemble,
                               const Account& account) {
  const std::uint64_t goal = goal_of(plan, shard, ensemble, account);
  if (!plan.has_precision() || account.samples() == goal) return goal;
  const std::uint64_t cap = shard.samples_of(plan.ensembles[ensemble]);
  if (account.samples() < 2) return cap;
  const double needed =
      static_cast<double>(account.samples()) * std::pow(shortfall(plan, account.tally.moments), 2);
  return needed < static_cast<double>(cap)
             ? std::clamp(next_look(static_cast<std::uint64_t>(needed)), goal, cap)
             : cap;
}

bool is_finished(const Plan& plan, const Shard& shard, std::span<const Account> accounts) {
  for (std::size_t i = 0; i < accounts.size(); ++i) {
    if (accounts[i].samples() != goal_of(plan, shard, i, accounts[i])) return false;
  }
  return true;
}

}  // namespace experiments
