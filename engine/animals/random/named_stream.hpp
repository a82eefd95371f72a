// Random streams for anything that has a name. `stream_of` packs its arguments into the bits of a
// counter, which are all taken. Here the seed and any text are hashed into a key instead.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace animals {

using StreamKey = std::array<std::uint64_t, 2>;

/// The first 16 bytes, as two little-endian words, of the SHA-256 of the seed in decimal, a slash
/// and the name.
StreamKey key_of(std::uint64_t seed, std::string_view name);

/// A standard uniform random bit generator, by Philox4x64-10. Its words are those of NumPy's
/// `Philox(key=key, counter=[0, 0, index, 0])`.
class NamedStream {
 public:
  using result_type = std::uint64_t;

  NamedStream(const StreamKey& key, std::uint64_t index) : key_(key), index_(index) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }

  result_type operator()() {
    if (used_ % 4 == 0) refill();
    return block_[used_++ % 4];
  }

  /// How many words it has given.
  [[nodiscard]] std::uint64_t position() const { return used_; }
  void seek(std::uint64_t position) {
    used_ = position;
    refill();
  }

 private:
  void refill();

  StreamKey key_;
  std::uint64_t index_;
  std::uint64_t used_ = 0;
  std::array<std::uint64_t, 4> block_{};
};

}  // namespace animals
