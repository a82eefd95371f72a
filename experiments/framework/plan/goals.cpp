#include "framework/plan/goals.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "framework/plan/catalogue.hpp"

namespace experiments {
namespace {

/// With fewer samples, the estimate of the error is itself too uncertain to stop on. A mean over
/// many sweeps is close to normal, so fewer of those will do.
std::uint64_t first_look(const Plan& plan) { return plan.sweeps > 0 ? 16 : 256; }

/// The least count, from `samples` up, at which the errors are looked at: eight to a doubling.
std::uint64_t next_look(const Plan& plan, std::uint64_t samples) {
  const std::uint64_t spacing = std::max(std::bit_floor(samples), first_look(plan)) / 8;
  return std::max((samples + spacing - 1) / spacing * spacing, first_look(plan));
}

/// The largest ratio of an error to its target. While a target cannot be judged, it is above 1: the
/// root of the factor by which the samples may have to grow.
double shortfall(const Plan& plan, std::size_t ensemble, const Accumulator& sums) {
  double worst = 0;
  for (std::size_t i = 0; i < plan.scalars.size(); ++i) {
    if (plan.scalars[i].precision == 0) continue;
    const auto [mean, error] = sums.moments.estimate(i);
    if (error > 0) worst = std::max(worst, error / std::abs(mean) / plan.scalars[i].precision);
    if (const auto events = too_few_events(plan, ensemble, sums, i)) {
      const double growth = *events > 0 ? least_events / static_cast<double>(*events)
                                        : static_cast<double>(samples_for_a_constant(plan)) /
                                              static_cast<double>(sums.moments.count);
      worst = std::max(worst, std::sqrt(growth));
    }
  }
  return worst;
}

}  // namespace

std::optional<std::uint64_t> too_few_events(const Plan& plan, std::size_t ensemble,
                                            const Accumulator& sums, std::size_t scalar) {
  const EnsemblePlan& planned = plan.ensembles[ensemble];
  if (plan.scalars[scalar].precision == 0 || is_known_constant(plan, planned, plan.scalars[scalar]))
    return std::nullopt;
  const std::uint64_t samples = sums.moments.count;
  const double error = sums.moments.estimate(scalar).error;
  std::uint64_t events = error > 0 ? least_events : 0;
  if (const auto& bins = sums.histograms[scalar].bins(); !bins.empty()) {
    events = samples - std::ranges::max(bins, {}, &animals::Histogram::Bin::count).count;
  } else if (error > 0 && planned.resolution > 0) {
    // Each event adds at least the square of a step to the sum of squared deviations.
    const double steps = error * static_cast<double>(samples) / plan.resolution_of_means(planned);
    events = std::llround(std::clamp<double>(steps * steps, 1, least_events));
  }
  return events < least_events ? std::optional(events) : std::nullopt;
}

std::uint64_t goal_of(const Plan& plan, const Shard& shard, std::size_t ensemble,
                      const RunningTotal& total) {
  const std::uint64_t cap = shard.samples_of(plan.ensembles[ensemble]);
  if (!plan.has_precision()) return cap;
  std::uint64_t look = next_look(plan, total.done.end());
  if (total.samples() == look && shortfall(plan, ensemble, total.accumulator) > 1)
    look = next_look(plan, look + 1);
  return std::min(cap, look);
}

std::uint64_t expected_samples(const Plan& plan, const Shard& shard, std::size_t ensemble,
                               const RunningTotal& total) {
  const std::uint64_t goal = goal_of(plan, shard, ensemble, total);
  if (!plan.has_precision() || total.samples() == goal) return goal;
  const std::uint64_t cap = shard.samples_of(plan.ensembles[ensemble]);
  if (total.samples() < 2) return cap;
  const double needed = static_cast<double>(total.samples()) *
                        std::pow(shortfall(plan, ensemble, total.accumulator), 2);
  return needed < static_cast<double>(cap)
             ? std::clamp(next_look(plan, static_cast<std::uint64_t>(needed)), goal, cap)
             : cap;
}

bool is_finished(const Plan& plan, const Shard& shard, std::span<const RunningTotal> totals) {
  for (std::size_t i = 0; i < totals.size(); ++i) {
    if (totals[i].samples() != goal_of(plan, shard, i, totals[i])) return false;
  }
  return true;
}

}  // namespace experiments
