// When an ensemble has enough samples.
#pragma once

#include <algorithm>
#include <bit>
#include <optional>

#include "framework/plan/accumulator.hpp"

namespace experiments {

/// An error means little until this many samples differ from the commonest value.
inline constexpr std::uint64_t least_events = 10;
/// A scalar that has not varied in this many samples is taken for a constant. Each sweep counts.
inline std::uint64_t samples_for_a_constant(const Plan& plan) {
  return (1 << 16) / std::max<std::uint64_t>(plan.sweeps, 1);
}

/// Real values have no histogram, and users' code may give the same one nearly always. So under a
/// precision target, the histogram of such a scalar counts the `hash_of` each value.
inline bool counts_hashes(const Plan& plan, const EnsemblePlan& ensemble) {
  return ensemble.is_timed && plan.has_precision();
}
/// From 0 to 1023. Files hold these, so it must not change.
constexpr double hash_of(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value + 0.0);  // one zero
  return static_cast<double>((bits ^ bits >> 32) * 0x9e3779b97f4a7c15 >> 54);
}

/// The samples that differ from the commonest value, if a scalar has a target and they are too few
/// to judge it by.
std::optional<std::uint64_t> too_few_events(const Plan& plan, std::size_t ensemble,
                                            const Accumulator& sums, std::size_t scalar);

/// How many samples the ensemble needs, as far as can be told now. It is finished when it has them.
///
/// With a precision, that is the next in a fixed series of counts, and the errors are looked at
/// only when every sample below one is in. So where it stops does not depend on who computed what.
std::uint64_t goal_of(const Plan& plan, const Shard& shard, std::size_t ensemble,
                      const RunningTotal& total);

/// A guess at the samples that it will have in the end, for showing progress.
std::uint64_t expected_samples(const Plan& plan, const Shard& shard, std::size_t ensemble,
                               const RunningTotal& total);

bool is_finished(const Plan& plan, const Shard& shard, std::span<const RunningTotal> totals);

}  // namespace experiments
