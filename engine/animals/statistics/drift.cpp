#include "animals/statistics/drift.hpp"

#include <algorithm>
#include <cmath>

#include "animals/statistics/significance.hpp"

namespace animals {
namespace {

constexpr std::uint64_t max_observations = 16;

}  // namespace

void WatchPoint::add(const std::vector<double>& quantities, std::vector<double>& means) const {
  means.resize(quantities.size() * stage_count);
  for (std::size_t i = 0; i < quantities.size(); ++i)
    means[i * stage_count + stage] += quantities[i] / static_cast<double>(points_in_stage);
}

std::vector<WatchPoint> watch_points(std::uint64_t burn_in) {
  std::vector<WatchPoint> points;
  for (std::size_t stage = 0; stage < stage_count; ++stage) {
    const std::uint64_t first = burn_in * stage_bounds[stage] / stage_bounds.back();
    const std::uint64_t length = burn_in * stage_bounds[stage + 1] / stage_bounds.back() - first;
    const std::uint64_t count = std::clamp<std::uint64_t>(length, 1, max_observations);
    for (std::uint64_t point = 1; point <= count; ++point)
      points.push_back({first + length * point / count, stage, count});
  }
  return points;
}

std::vector<double> watch_burn_in(std::uint64_t steps,
                                  const std::function<void(std::uint64_t)>& advance,
                                  const std::function<std::vector<double>()>& observe) {
  std::vector<double> means;
  std::uint64_t done = 0;
  for (const WatchPoint& point : watch_points(steps)) {
    advance(point.step - done);
    done = point.step;
    point.add(observe(), means);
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
