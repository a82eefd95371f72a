#include "animals/random/stream.hpp"

#include <Random123/philox.h>

namespace animals {

void generate(const Stream& stream, std::uint64_t first_block, std::span<std::uint64_t> words) {
  const auto low = [](std::uint64_t word) { return static_cast<std::uint32_t>(word); };
  const auto high = [](std::uint64_t word) { return static_cast<std::uint32_t>(word >> 32); };
  const r123::Philox4x32::key_type key{{low(stream.key), high(stream.key)}};
  std::uint64_t counter = stream.low + first_block;
  for (std::size_t i = 0; i < words.size(); i += 2, ++counter) {
    const auto block = r123::Philox4x32{}(
        {{low(counter), high(counter), low(stream.high), high(stream.high)}}, key);
    words[i] = block[0] | std::uint64_t{block[1]} << 32;
    words[i + 1] = block[2] | std::uint64_t{block[3]} << 32;
  }
}

}  // namespace animals
