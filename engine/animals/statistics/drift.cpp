#include "animals/statistics/drift.hpp"

#include <algorithm>
#include <cmath>

#include "animals/statistics/significance.hpp"

namespace animals {
namespace {

constexpr std::uint64_t max_observations = 16;

}  // namespace

std::vector<double> watch_burn_in(std::uint64_t steps,
                                  const std::function<void(std::uint64_t)>& advance,
                                  const std::function<std::vector<double>()>& observe) {
  std::vector<double> means;
  std::uint64_t done = 0;
  for (std::size_t stage = 0; stage < stage_count; ++stage) {
    const std::uint64_t first = steps * stage_bounds[stage] / stage_bounds.back();
    const std::uint64_t length = steps * stage_bounds[stage + 1] / stage_bounds.back() - first;
    const std::uint64_t observations = std::clamp<std::uint64_t>(length, 1, max_observations);
    for (std::uint64_t observation = 1; observation <= observations; ++observation) {
      const std::uint64_t step = first + length * observation / observations;
      advance(step - done);
      done = step;
      const std::vector<double> values = observe();
      means.resize(values.size() * stage_count);
      for (std::size_t i = 0; i < values.size(); ++i)
        means[i * stage_count + stage] += values[i] / static_cast<double>(observations);
    }
  }
  return means;
}

std::optional<Estimate> find_drift(const Moments& stages, std::size_t quantity, double resolution) {
  const auto change_since = [&](std::size_t stage) {
    const std::size_t from = quantity * stage_count + stage;
    const std::size_t to = quantity * stage_count + stage_count - 1;
    const double variance =
        stages.covariance(to, to) + stages.covariance(from, from) - 2 * stages.covariance(to, from);
    return Estimate{stages.estimate(to).mean - stages.estimate(from).mean,
                    std::sqrt(std::max(variance, 0.0) / static_cast<double>(stages.count))};
  };
  const auto errors_of = [&](const Estimate& change) {
    return significance(change, stages.count, resolution);
  };
  const Estimate early = change_since(1);
  const Estimate late = change_since(2);
  if (errors_of(late) > 4) return late;
  // An early change alone may be over. It counts if there is some sign that it goes on.
  if (errors_of(early) > 4 && errors_of(late) > 2 && early.mean * late.mean > 0) return early;
  return std::nullopt;
}

}  // namespace animals
