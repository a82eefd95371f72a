// Runs a circuit on several vectors at once. Every adder computes the same bits.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "animals/cylinder/circuit.hpp"
#include "animals/cylinder/wide.hpp"

namespace animals::cylinder {

inline constexpr std::size_t batch_size = 8;

/// What a slot holds: a value for each vector.
template <class Number>
struct alignas(64) Batch : std::array<Number, batch_size> {};

/// The definition of the others.
template <class Number>
void add_plainly(std::span<const Addition> additions, Number weight, Batch<Number>* slots) {
  for (const auto& [sum, plain, weighted] : additions) {
    for (std::size_t lane = 0; lane < batch_size; ++lane)
      slots[sum][lane] = slots[plain][lane] + weight * slots[weighted][lane];
  }
}

struct Adder {
  std::string_view name = "portable";
  decltype(&add_plainly<double>) add_doubles = add_plainly<double>;
  decltype(&add_plainly<Wide>) add_wides = add_plainly<Wide>;

  void operator()(const Circuit& circuit, double weight, Batch<double>* slots) const {
    add_doubles(circuit.additions, weight, slots);
  }
  void operator()(const Circuit& circuit, Wide weight, Batch<Wide>* slots) const {
    add_wides(circuit.additions, weight, slots);
  }
};

/// Those that this processor can run, named as the sampler's kernels: the widest first, the
/// portable one last.
std::vector<Adder> available_adders();

}  // namespace animals::cylinder
