#include "framework/scheduling/prober.hpp"

#include <cmath>
#include <numbers>

#include "framework/plan/chain_measurer.hpp"

namespace experiments {
namespace {

using namespace std::chrono_literals;

/// Rounding goes with the size of the values. But a change also matters if it is not far below
/// their spread, where there are enough of them to show that.
double scale_of(const std::vector<double>& values) {
  double sizes = 0;
  double steps = 0;
  for (const double value : values) {
    sizes += std::abs(value);
    steps += std::abs(value - values.front());
  }
  return values.size() < 4 ? sizes : std::min(sizes, 1e3 * steps + 1e-6 * sizes);
}

/// Values that only change places give another sum.
Checksum checksum_of(std::span<const std::vector<double>> columns) {
  Checksum checksum;
  double weight = 1;
  for (const std::vector<double>& column : columns) {
    checksum.scale += scale_of(column);
    for (const double value : column) {
      weight = 1 + std::fmod(weight + std::numbers::phi, 1.0);
      checksum.sum += weight * value;
    }
  }
  return checksum;
}

void measure_with_reloading(ChainMeasurer& chains, Range range, Measurements& measurements) {
  for (std::uint64_t index = range.first; index < range.end(); ++index) {
    chains.begin(index);
    while (!chains.run([] { return true; })) chains.begin(index, chains.save());
    chains.finish(measurements);
  }
}

}  // namespace

Prober::Prober(Plan plan, std::function<bool()> should_stop)
    : plan_(std::move(plan)), should_stop_(std::move(should_stop)) {
  constexpr std::uint64_t burn_in = 2;
  for (EnsemblePlan& ensemble : plan_.ensembles) {
    if (ensemble.chain)
      ensemble.chain->schedule = animals::ChainSchedule::of_sweeps(burn_in, chain_steps - burn_in);
  }
}

ProbeFindings Prober::run(const ProbePass& pass) {
  if (is_busy()) return {.is_cut_short = true};
  findings_ = {};
  is_halted_ = false;
  work_ = std::async(std::launch::async, [this, pass] { compute(pass); });
  const Stopwatch watch;
  while (work_.wait_for(10ms) == std::future_status::timeout && !is_halted_)
    is_halted_ = watch.seconds() > pass.deadline || should_stop_();
  work_.wait_for(100ms);  // in which Python ends
  const std::lock_guard guard(mutex_);
  findings_.is_cut_short = is_halted_;
  return findings_;
}

bool Prober::is_busy() const {
  return work_.valid() && work_.wait_for(0ms) == std::future_status::timeout;
}

void Prober::compute(const ProbePass& pass) try {
  const Stopwatch watch;
  MeasurerInUse in_use(plan_);
  while (const auto samples = is_halted_ ? std::nullopt : pass.next(watch.seconds())) {
    const EnsemblePlan& ensemble = plan_.ensembles[samples->ensemble];
    const auto [first, count] = samples->range;
    Measurer& measurer = in_use.turn_to(ensemble);
    measurer.halt_when(is_halted_);
    Measurements measurements = plan_.empty_measurements(ensemble);
    if (pass.reloads_chains) {
      measure_with_reloading(dynamic_cast<ChainMeasurer&>(measurer), samples->range, measurements);
    } else {
      measurer.measure(first, count, measurements);
    }
    const std::lock_guard guard(mutex_);
    const auto add = [&, &range = samples->range](const std::string& output, Checksum checksum) {
      findings_.probes[{ensemble.path, range.first, range.count, output}] = checksum;
    };
    for (std::size_t i = 0; i < plan_.scalars.size(); ++i)
      add(plan_.scalars[i].name, checksum_of({&measurements.columns[i], 1}));
    for (std::size_t i = 0; i < ensemble.profiles.size(); ++i)
      add(ensemble.profiles[i].name, checksum_of(measurements.profiles[i].values));
    findings_.samples.push_back(*samples);
  }
} catch (const Measurer::Halted&) {
  // What was finished counts.
} catch (const std::exception&) {
  const std::lock_guard guard(mutex_);
  findings_.failure = std::current_exception();
}

}  // namespace experiments
