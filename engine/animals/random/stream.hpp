// Counter-based random streams (Philox4x32-10): any word of any sample's stream can be computed
// directly, in any order, on any thread.
#pragma once

#include <cstdint>
#include <span>

#include "animals/animal.hpp"

namespace animals {

/// Sample indices lie below this.
inline constexpr std::uint64_t index_limit = std::uint64_t{1} << 50;

inline constexpr std::uint64_t blocks_in_stream = std::uint64_t{1} << 44;

/// One sample may need several independent streams.
enum class Purpose : std::uint8_t { walk, source_walk, letters, gas };

/// A Philox key and the 128-bit counter of block 0. Block b adds b to `low` and yields the words
/// 2b and 2b + 1. A stream has 2^44 blocks, over 10^5 times what the largest animal draws.
struct Stream {
  std::uint64_t key = 0;
  std::uint64_t low = 0;
  std::uint64_t high = 0;
};

/// Every argument has bits of its own in the key or the counter, so no two streams overlap.
constexpr Stream stream_of(std::uint64_t seed, const Ensemble& ensemble, std::uint64_t index,
                           Purpose purpose) {
  const auto size = static_cast<std::uint64_t>(ensemble.size);
  return {.key = seed,
          .low = size << 44,
          .high = size >> 20 | static_cast<std::uint64_t>(ensemble.lattice) << 10 |
                  static_cast<std::uint64_t>(ensemble.source) << 11 |
                  static_cast<std::uint64_t>(purpose) << 12 | index << 14};
}

/// Fills `words`, whose length is even, with the stream's words from block `first_block` on.
void generate(const Stream& stream, std::uint64_t first_block, std::span<std::uint64_t> words);

/// A stream read from its start, as a standard uniform random bit generator.
class Generator {
 public:
  using result_type = std::uint64_t;

  explicit Generator(const Stream& stream) : stream_(stream) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }

  result_type operator()() {
    if (next_ % 2 == 0) generate(stream_, next_ / 2, block_);
    return block_[next_++ % 2];
  }

 private:
  Stream stream_;
  std::uint64_t next_ = 0;
  std::array<std::uint64_t, 2> block_{};
};

}  // namespace animals
