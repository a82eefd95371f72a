// Exactly uniform whole numbers from a stream, and chances.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "animals/chains/saved_state.hpp"
#include "animals/sampling/kernels.hpp"

namespace animals {

class ChainRng {
 public:
  /// All kernels give the same numbers.
  ChainRng(const Stream& stream, const Kernels& kernels) : stream_(stream), kernels_(kernels) {}

  /// From 0 to `count` - 1, for a count below 2^32, by Lemire's method (ACM TOMACS 29, 2019).
  std::size_t below(std::size_t count) {
    const auto bound = static_cast<std::uint32_t>(count);
    for (;;) {
      const std::uint64_t product = std::uint64_t{next_half()} * bound;
      const auto rest = static_cast<std::uint32_t>(product);
      if (rest >= bound || rest >= -bound % bound) return product >> 32;
    }
  }

  /// True with the probability exp(-cost), by von Neumann's method: it needs no exp(), whose last
  /// bit differs between C libraries.
  bool passes(double cost) {
    while (cost > 0) {
      // A falling run below t has an even length with the probability exp(-t).
      bool is_even = true;
      double last = std::min(cost, 1.0);
      double next = uniform();
      while (next < last) {
        last = std::exchange(next, uniform());
        is_even = !is_even;
      }
      if (!is_even) return false;
      cost -= 1;
    }
    return true;
  }

  void save(StateWriter& saved) const {
    saved.put(stream_);
    saved.put(halves_used_);
  }

  void load(StateReader& saved) {
    saved.get(stream_);
    saved.get(halves_used_);
    refill();
  }

 private:
  /// With the words among which the next half lies.
  void refill() {
    const std::uint64_t block = halves_used_ / (2 * words_.size()) * words_.size() / 2;
    // A chain that runs for days can use up its stream, and goes on with another key.
    Stream stream = stream_;
    stream.key += block / blocks_in_stream * 0x9E3779B97F4A7C15;
    kernels_.generate(stream, block % blocks_in_stream, words_);
  }

  double uniform() {
    const std::uint64_t high = next_half();
    return static_cast<double>(high << 21 | next_half() >> 11) * 0x1p-53;
  }

  std::uint32_t next_half() {
    const std::size_t place = halves_used_ / 2 % words_.size();
    const unsigned shift = halves_used_ % 2 * 32;
    if (place == 0 && shift == 0) refill();
    ++halves_used_;
    return static_cast<std::uint32_t>(words_[place] >> shift);
  }

  Stream stream_;
  Kernels kernels_;
  std::uint64_t halves_used_ = 0;
  std::array<std::uint64_t, 4 * word_batch> words_{};
};
using Dice = ChainRng;  ///< its name up to version 1.2

}  // namespace animals
