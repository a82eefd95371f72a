// A Metropolis chain that gives each pyramid the weight exp(beta * value). docs/weights.md has its
// moves.
#pragma once

#include "animals/pyramids/chain.hpp"

namespace animals {

/// Names the map from seeds to weighted chains, with their start and the states that are measured.
inline constexpr std::string_view weighted_chain_name = "metropolis-philox";

class WeightedChain {
 public:
  using Value = std::function<double(Pyramid&)>;

  /// It moves the pyramid of `chain`, which must outlive it, and starts it near a uniform one. Of
  /// the `ensemble`, any text will do that tells its chains from all others with this seed.
  WeightedChain(Chain<>& chain, std::string_view ensemble, std::uint64_t index, Value value_of);
  /// Goes on from the state that `chain` has loaded, which has this `value`.
  WeightedChain(Chain<>& chain, Value value_of, double value);

  void advance(std::uint64_t moves, double beta);
  [[nodiscard]] double value() const { return value_; }

 private:
  void move(double beta);
  Fibre step_aside();

  Chain<>& chain_;
  std::vector<Step> side_steps_;
  Value value_of_;
  double value_;
};

}  // namespace animals
