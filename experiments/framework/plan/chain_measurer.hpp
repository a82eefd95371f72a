// Measures samples that are Markov chains, and can pause in the middle of one.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "framework/base/environment.hpp"
#include "framework/plan/plan.hpp"

namespace experiments {

/// After a halt, a chain has this long to finish its step. Then it is given up, unsaved.
inline constexpr double seconds_for_a_last_step = 10;

class ChainMeasurer : public Measurer {
 public:
  /// The plan, which needs its seed, must outlive it. So must each ensemble that it is given.
  ChainMeasurer(const Plan& plan, const EnsemblePlan& ensemble);
  ChainMeasurer(const ChainMeasurer&) = delete;
  ChainMeasurer& operator=(const ChainMeasurer&) = delete;
  ~ChainMeasurer() override = default;

  /// Turns to another ensemble of the plan.
  void retarget(const EnsemblePlan& ensemble);

  void measure(std::uint64_t first, std::uint64_t count, Measurements& measurements) override;

  /// Starts a chain, or goes on from what `save` gave if that is not empty.
  void begin(std::uint64_t index, std::string_view saved = {});
  /// Makes some steps, and more until the chain ends or `should_pause`. True if it has ended.
  bool run(const std::function<bool()>& should_pause);
  /// Adds the sample of a chain that has ended.
  void finish(Measurements& measurements) const;

  /// Throws if the state is too large.
  [[nodiscard]] std::string save() const;
  [[nodiscard]] std::uint64_t steps_made() const { return driver_->steps_made(); }

 private:
  void make_chain();
  void make_driver();
  void check_for_halt();

  const Plan& plan_;
  const EnsemblePlan* ensemble_;
  std::unique_ptr<animals::MarkovChain> chain_;
  std::optional<animals::ChainDriver> driver_;
  std::uint64_t index_ = 0;
  /// The steps between two looks at the clock, during the burn-in and after it.
  std::array<std::uint64_t, 2> batches_{};
  bool is_starting_ = false;
  std::optional<Stopwatch> since_halt_;
};

/// One thread's measurer, for samples of either sort. It is kept from ensemble to ensemble where
/// the kind allows that.
class MeasurerInUse {
 public:
  /// The plan, which needs its seed, must outlive it.
  explicit MeasurerInUse(const Plan& plan) : plan_(plan) {}

  Measurer& turn_to(const EnsemblePlan& ensemble);
  /// True if that call made a new measurer.
  [[nodiscard]] bool is_new() const { return is_new_; }
  void drop() { measurer_.reset(); }

 private:
  const Plan& plan_;
  const EnsemblePlan* ensemble_ = nullptr;
  std::unique_ptr<Measurer> measurer_;
  bool is_new_ = false;
};

}  // namespace experiments
