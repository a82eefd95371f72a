#include "animals/observables/animal_chain.hpp"

#include <algorithm>
#include <bit>
#include <string>

namespace animals {
namespace {

/// It keys the random streams of weighted chains.
std::string name_of_weighted(const Population& population) {
  const Weight& weight = population.weight.value();
  const auto beta_bits = std::bit_cast<std::uint64_t>(weight.beta + 0.0);  // one zero
  return std::string(name_of(population.lattice)) + '/' + std::to_string(population.size) + '/' +
         weight.name + '/' + std::to_string(beta_bits);
}

}  // namespace

ChainSchedule schedule_of(const Population& population) {
  const ChainLength& length = population.chain.value();
  const std::uint64_t burn_in = burn_in_moves(population.size, length.burn_in);
  if (length.sweeps > 0) return ChainSchedule::of_sweeps(burn_in, length.sweeps, population.size);
  return ChainSchedule::of_states(burn_in, length.states, population.states());
}

AnimalChain::AnimalChain(std::uint64_t seed, const Population& population, StateDetail detail,
                         const Kernels& kernels, Heartbeat heartbeat)
    : seed_(seed), detail_(detail), kernels_(kernels), heartbeat_(std::move(heartbeat)) {
  set_population(population);
}

void AnimalChain::set_population(const Population& population) {
  if (chain_ && population == population_) return;
  population_ = population;
  weighted_.reset();
  chain_.emplace(seed_, population.lattice, population.size, kernels_, heartbeat_);
}

std::uint64_t AnimalChain::start(std::uint64_t index) {
  index_ = index;
  if (!population_.weight) {
    chain_->start(index);
    return 0;
  }
  weighted_.emplace(*chain_, name_of_weighted(population_), index, weight_function());
  // The second start overshoots, at twice the beta, and so comes from the other side than the
  // first. If the burn-in is too short, that shows as a gap between the two.
  overshoot_left_ = start_of_chain(index) * schedule_of(population_).burn_in / 16;
  return overshoot_left_;
}

void AnimalChain::advance(std::uint64_t moves) {
  if (!weighted_) return chain_->advance(moves);
  const std::uint64_t overshooting = std::min(moves, overshoot_left_);
  overshoot_left_ -= overshooting;
  weighted_->advance(overshooting, 2 * population_.weight->beta);
  weighted_->advance(moves - overshooting, population_.weight->beta);
}

std::vector<double> AnimalChain::watched() {
  const PyramidShape shape = chain_->shape();
  std::vector<double> values(shape.begin(), shape.end());
  if (weighted_)
    values.insert(values.end(), {weighted_->value(), static_cast<double>(start_of_chain(index_))});
  return values;
}

void AnimalChain::save(StateWriter& saved) {
  chain_->save(saved);
  if (!weighted_) return;
  saved.put(overshoot_left_);
  saved.put(weighted_->value());
}

void AnimalChain::load(std::uint64_t index, StateReader& saved) {
  index_ = index;
  chain_->load(saved);
  if (!population_.weight) return;
  double value = 0;
  saved.get(overshoot_left_);
  saved.get(value);
  weighted_.emplace(*chain_, weight_function(), value);
}

WeightedChain::Value AnimalChain::weight_function() {
  const Observable* const observable = population_.weight->observable;
  const StateDetail detail =
      observable == &keep_coordinates ? weighing_detail() : state_detail_for({&observable, 1});
  return [this, observable, detail](Pyramid& pyramid) {
    Anatomy& animal = view_.of(pyramid, population_.lattice, detail);
    return observable == &keep_coordinates ? weigh(animal) : value_of(*observable, animal);
  };
}

}  // namespace animals
