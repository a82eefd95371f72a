#include "animals/chains/driver.hpp"

#include <algorithm>

namespace animals {

ChainDriver::ChainDriver(MarkovChain& chain, const ChainSchedule& schedule, ChainAverages averages)
    : chain_(chain),
      schedule_(schedule),
      watch_points_(watch_points(schedule.burn_in)),
      averages_(std::move(averages)) {}

void ChainDriver::start(std::uint64_t index) {
  step_ = watched_ = measured_ = 0;
  stages_.clear();
  averages_.clear();
  start_steps_ = chain_.start(index);
}

void ChainDriver::load(std::uint64_t index, std::string_view bytes) {
  StateReader saved(bytes);
  for (std::uint64_t* count : {&start_steps_, &step_, &watched_, &measured_}) saved.get(*count);
  if (watched_ > watch_points_.size() || measured_ > schedule_.measurements)
    throw std::runtime_error("a saved chain is longer than its schedule");
  saved.get_list(stages_);
  averages_.load(saved);
  chain_.load(index, saved);
}

std::string ChainDriver::save() const {
  StateWriter saved;
  for (const std::uint64_t count : {start_steps_, step_, watched_, measured_}) saved.put(count);
  saved.put_list(stages_);
  averages_.save(saved);
  chain_.save(saved);
  return saved.take();
}

void ChainDriver::run(std::uint64_t steps) {
  if (is_burnt_in()) {
    for (; !is_finished() && advance_to(schedule_.step_of(measured_), steps); ++measured_)
      chain_.measure(averages_);
  } else {
    for (; !is_burnt_in() && advance_to(watch_points_[watched_].step, steps); ++watched_)
      watch_points_[watched_].add(chain_.watched(), stages_);
  }
  chain_.flush(averages_);
}

bool ChainDriver::advance_to(std::uint64_t step, std::uint64_t& allowance) {
  const std::uint64_t wanted = start_steps_ + step - step_;
  const std::uint64_t made = std::min(wanted, allowance);
  if (made > 0) chain_.advance(made);
  step_ += made;
  allowance -= made;
  return made == wanted;
}

}  // namespace animals
