#include "framework/plan/accumulator.hpp"

#include <algorithm>
#include <stdexcept>

namespace experiments {

void ProfileSums::merge(const ProfileSums& other) {
  counts.merge(other.counts);
  if (values.size() < other.values.size()) values.resize(other.values.size(), animals::Moments(1));
  for (std::size_t bin = 0; bin < other.values.size(); ++bin) values[bin].merge(other.values[bin]);
}

animals::Estimate ProfileSums::estimate(std::size_t bin, std::uint64_t samples) const {
  if (values.empty()) return counts.estimate(bin, samples);
  animals::Moments moments = values[bin];
  moments.count = samples;
  return moments.estimate(0);
}

Accumulator Accumulator::empty(const Plan& plan, std::size_t ensemble) {
  return {animals::Moments(plan.scalars.size()),
          std::vector<animals::Histogram>(plan.scalars.size()),
          std::vector<ProfileSums>(plan.ensembles.at(ensemble).profiles.size()),
          animals::Moments(plan.stages()),
          plan.sweeps,
          std::vector<animals::ChainSums>(plan.sweeps > 0 ? plan.scalars.size() : 0)};
}

void Accumulator::merge(const Accumulator& other) {
  if (sweeps != other.sweeps) throw std::logic_error("chains of different lengths were added up");
  for (std::size_t i = 0; i < chains.size(); ++i) chains[i].merge(other.chains.at(i));
  moments.merge(other.moments);
  stages.merge(other.stages);
  for (std::size_t i = 0; i < histograms.size(); ++i) histograms[i].merge(other.histograms.at(i));
  for (std::size_t i = 0; i < profiles.size(); ++i) profiles[i].merge(other.profiles.at(i));
}

void MeasuredBlock::append(const MeasuredBlock& other) {
  for (const Range& range : other.ranges) {
    if (!ranges.empty() && ranges.back().end() == range.first) {
      ranges.back().count += range.count;
    } else {
      ranges.push_back(range);
    }
  }
  accumulator.merge(other.accumulator);
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i] += other.columns.at(i);
}

double RunningTotal::part_samples() const {
  double sum = 0;
  for (const auto& [sample, share] : under_way) sum += share;
  return sum;
}

bool RunningTotal::add(std::span<const Range> ranges, const Accumulator& more) {
  if (std::ranges::any_of(ranges, [&](Range range) { return done.overlaps(range); })) return false;
  for (const Range range : ranges) {
    done.insert(range);
    under_way.erase(under_way.lower_bound(range.first), under_way.lower_bound(range.end()));
  }
  accumulator.merge(more);
  return true;
}

std::vector<RunningTotal> empty_totals(const Plan& plan) {
  std::vector<RunningTotal> totals;
  for (std::size_t i = 0; i < plan.ensembles.size(); ++i)
    totals.push_back({{}, Accumulator::empty(plan, i)});
  return totals;
}

}  // namespace experiments
