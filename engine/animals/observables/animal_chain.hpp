// The Markov chains on animals, uniform and weighted, as a ChainDriver runs them.
#pragma once

#include <functional>
#include <optional>

#include "animals/chains/driver.hpp"
#include "animals/observables/chain_view.hpp"
#include "animals/observables/population.hpp"
#include "animals/pyramids/weighted_chain.hpp"

namespace animals {

/// Its steps are moves. The population must have a chain.
ChainSchedule schedule_of(const Population& population);

/// What it measures of a state is left to a subclass.
class AnimalChain : public MarkovChain {
 public:
  AnimalChain(std::uint64_t seed, const Population& population, StateDetail detail,
              const Kernels& kernels, Heartbeat heartbeat);
  AnimalChain(const AnimalChain&) = delete;
  AnimalChain& operator=(const AnimalChain&) = delete;
  ~AnimalChain() override = default;

  /// For the chains that are started or loaded from now on.
  void set_population(const Population& population);

  std::uint64_t start(std::uint64_t index) override;
  void advance(std::uint64_t moves) override;
  /// The `pyramid_observables`, and with a weight also its value and the start.
  std::vector<double> watched() override;
  void save(StateWriter& saved) override;
  void load(std::uint64_t index, StateReader& saved) override;

 protected:
  /// Valid until the chain moves.
  Anatomy& animal() { return view_.of(chain_->pyramid(), population_.lattice, detail_); }
  [[nodiscard]] std::uint64_t index() const { return index_; }
  /// The value of a weight whose observable is `keep_coordinates`.
  virtual double weigh(Anatomy& animal) = 0;
  /// What `weigh` is given.
  [[nodiscard]] virtual StateDetail weighing_detail() const { return StateDetail::dropped; }

 private:
  WeightedChain::Value weight_function();

  std::uint64_t seed_;
  Population population_;
  StateDetail detail_;
  Kernels kernels_;
  Heartbeat heartbeat_;
  std::optional<Chain<>> chain_;
  std::optional<WeightedChain> weighted_;
  ChainView view_;
  std::uint64_t index_ = 0;
  std::uint64_t overshoot_left_ = 0;  // in moves
};

}  // namespace animals
