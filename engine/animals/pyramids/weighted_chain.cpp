#include "animals/pyramids/weighted_chain.hpp"

#include "animals/random/named_stream.hpp"

namespace animals {

WeightedChain::WeightedChain(Chain<>& chain, std::string_view ensemble, std::uint64_t index,
                             Value value_of)
    : WeightedChain(chain, std::move(value_of), 0) {
  NamedStream words(key_of(chain.seed_, ensemble), index);
  chain.start_from({words(), words() << 44, words()}, full_mixing);
  value_ = value_of_(chain.pyramid_);
}

WeightedChain::WeightedChain(Chain<>& chain, Value value_of, double value)
    : chain_(chain),
      side_steps_(steps_of({chain.lattice_.base, false})),
      value_of_(std::move(value_of)),
      value_(value) {}

void WeightedChain::advance(std::uint64_t moves, double beta) {
  if (chain_.size_ == 1) return;
  for (; moves > 0; --moves) {
    chain_.heartbeat_.every(64, ++chain_.moves_made_);
    move(beta);
  }
}

Fibre WeightedChain::step_aside() {
  return side_steps_[chain_.rng_.below(side_steps_.size())].across;
}

/// What remains after the lift is the same for a move and its reverse, and each choice below is as
/// likely as the one that undoes it. So the proposal is symmetric.
void WeightedChain::move(double beta) {
  Pyramid& pyramid = chain_.pyramid_;
  ChainRng& rng = chain_.rng_;
  pyramid.lift(1 + rng.below(pyramid.size() - 1));
  const std::size_t remaining = pyramid.size();
  const Fibre foot = pyramid.foot();

  Fibre perch = foot;
  Symmetry turn;
  if (rng.below(3) == 0) {
    perch = chain_.any_perch();
    turn = chain_.any_symmetry();
  } else {  // a slide changes less, and so is accepted where most jumps are not
    perch = perch + step_aside();
    if (rng.below(2) == 0) perch = perch + step_aside();
    if (rng.below(2) == 0) turn = chain_.any_symmetry();
    if (!pyramid.is_perch(perch)) return pyramid.drop({}, foot);
  }
  pyramid.drop(turn, perch);

  if (const double value = value_of_(pyramid); rng.passes(beta * (value_ - value))) {
    value_ = value;
  } else {
    pyramid.lift(remaining);
    pyramid.drop(turn.inverse(), foot);
  }
}

}  // namespace animals
