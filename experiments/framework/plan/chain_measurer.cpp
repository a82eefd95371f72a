#include "framework/plan/chain_measurer.hpp"

#include <algorithm>

#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"

namespace experiments {
namespace {

/// Short beside the second that a signal may leave, and long beside a message to Python.
constexpr double seconds_for_a_batch = 0.02;

}  // namespace

ChainMeasurer::ChainMeasurer(const Plan& plan, const EnsemblePlan& ensemble)
    : plan_(plan), ensemble_(&ensemble) {
  make_chain();
  make_driver();
}

void ChainMeasurer::retarget(const EnsemblePlan& ensemble) {
  if (ensemble_ == &ensemble) return;
  ensemble_ = &ensemble;
  if (const auto& turn = ensemble.chain.value().retarget) {
    turn(*chain_);
  } else {
    make_chain();
  }
  make_driver();
}

void ChainMeasurer::make_chain() {
  chain_.reset();  // so that two never take memory at once
  chain_ = ensemble_->chain.value().make(plan_.seed.value(),
                                         animals::Heartbeat([this] { check_for_halt(); }));
}

void ChainMeasurer::make_driver() {
  driver_.emplace(*chain_, ensemble_->chain.value().schedule, plan_.empty_averages(*ensemble_));
  batches_ = {1, 1};
}

/// A start can be made again, but a chain that is given up loses all since it was last saved.
void ChainMeasurer::check_for_halt() {
  if (!is_halted()) return;
  if (!since_halt_) since_halt_.emplace();
  if (is_starting_ || since_halt_->seconds() > seconds_for_a_last_step) throw Halted();
}

void ChainMeasurer::measure(std::uint64_t first, std::uint64_t count, Measurements& measurements) {
  for (std::uint64_t index = first; index < first + count; ++index) {
    begin(index);
    if (!run([this] { return is_halted(); })) throw Halted();
    finish(measurements);
  }
}

void ChainMeasurer::begin(std::uint64_t index, std::string_view saved) {
  index_ = index;
  is_starting_ = true;
  saved.empty() ? driver_->start(index) : driver_->load(index, saved);
  is_starting_ = false;
}

bool ChainMeasurer::run(const std::function<bool()>& should_pause) {
  const std::uint64_t all_steps = ensemble_->chain.value().schedule.steps();
  while (!driver_->is_finished()) {
    std::uint64_t& batch = batches_[driver_->is_burnt_in() ? 1 : 0];
    const Stopwatch watch;
    driver_->run(batch);
    const double seconds = watch.seconds();
    if (seconds < seconds_for_a_batch / 2 && batch < all_steps) batch *= 2;
    if (seconds > seconds_for_a_batch * 2) batch = (batch + 1) / 2;
    if (should_pause()) break;
  }
  return driver_->is_finished();
}

void ChainMeasurer::finish(Measurements& measurements) const {
  const animals::ChainAverages& averages = driver_->averages();
  const int start = plan_.has_two_starts ? animals::start_of_chain(index_) : 0;
  for (std::size_t i = 0; i < plan_.scalars.size(); ++i) {
    const animals::TimeSeries& series = averages.scalar(i);
    measurements.add_scalar(i, series.mean());
    std::ranges::copy(series.states(), std::back_inserter(measurements.states[i]));
    if (plan_.sweeps > 0) measurements.chains[i].add(series, start);
  }
  for (std::size_t i = 0; i < ensemble_->profiles.size(); ++i) {
    const std::vector<double> means = averages.mean_profile(i);
    if (ensemble_->profiles[i].is_real) {
      measurements.add_profile(i, means);
    } else {  // of a single state
      measurements.add_profile(i, std::vector<std::int64_t>(means.begin(), means.end()));
    }
  }
  const std::vector<double>& stages = driver_->stages();
  for (std::size_t i = 0; i < stages.size(); ++i) measurements.stages.at(i).push_back(stages[i]);
}

std::string ChainMeasurer::save() const {
  std::string bytes = driver_->save();
  if (bytes.size() > max_state_bytes) {
    fail("the state of chain {} of {} takes {} bytes, and at most {} can be saved", index_,
         ensemble_->path, with_commas(bytes.size()), with_commas(max_state_bytes));
  }
  return bytes;
}

Measurer& MeasurerInUse::turn_to(const EnsemblePlan& ensemble) {
  is_new_ = !measurer_ || (ensemble_ != &ensemble && !ensemble.chain && !ensemble.retarget);
  ensemble_ = &ensemble;
  if (is_new_) {
    drop();  // so that two never take memory at once
    measurer_ = ensemble.chain ? std::make_unique<ChainMeasurer>(plan_, ensemble)
                               : ensemble.instrument(plan_.seed.value());
  } else if (ensemble.chain) {
    dynamic_cast<ChainMeasurer&>(*measurer_).retarget(ensemble);
  } else if (ensemble.retarget) {
    ensemble.retarget(*measurer_);
  }
  return *measurer_;
}

}  // namespace experiments
