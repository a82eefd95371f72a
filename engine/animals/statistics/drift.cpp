#include "animals/statistics/drift.hpp"

#include <algorithm>
#include <cmath>

#include "animals/statistics/significance.hpp"

namespace animals {
namespace {

constexpr std::uint64_t max_looks = 16;

}  // namespace

Stages watch_burn_in(std::uint64_t steps, const std::function<void(std::uint64_t)>& advance,
                     const std::function<double()>& observe) {
  Stages means{};
  std::uint64_t done = 0;
  for (std::size_t stage = 0; stage < stage_count; ++stage) {
    const std::uint64_t first = steps * stage_bounds[stage] / stage_bounds.back();
    const std::uint64_t length = steps * stage_bounds[stage + 1] / stage_bounds.back() - first;
    const std::uint64_t looks = std::clamp<std::uint64_t>(length, 1, max_looks);
    for (std::uint64_t look = 1; look <= looks; ++look) {
      const std::uint64_t step = first + length * look / looks;
      advance(step - done);
      done = step;
      means[stage] += observe();
    }
    means[stage] /= static_cast<double>(looks);
  }
  return means;
}

std::optional<Estimate> find_drift(const Moments& stages, double resolution) {
  const Estimate change{
      stages.estimate(4).mean - stages.estimate(2).mean,
      std::sqrt((stages.covariance(4, 4) + stages.covariance(2, 2) - 2 * stages.covariance(4, 2)) /
                static_cast<double>(stages.count))};
  if (significance(change, stages.count, resolution) > 4) return change;
  return std::nullopt;
}

}  // namespace animals
