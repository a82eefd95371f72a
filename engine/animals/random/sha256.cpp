#include "animals/random/sha256.hpp"

#include <bit>
#include <string>

namespace animals {
namespace {

/// The first 32 bits after the point, of the square or cube roots of the first primes.
template <std::size_t Count>
constexpr std::array<std::uint32_t, Count> fractions_of_roots(int degree) {
  std::array<std::uint32_t, Count> fractions{};
  std::size_t found = 0;
  for (unsigned number = 2; found < Count; ++number) {
    unsigned divisor = 2;
    while (number % divisor != 0) ++divisor;
    if (divisor < number) continue;
    __uint128_t root = 0;  // times 2^32
    for (int bit = 36; bit >= 0; --bit) {
      const __uint128_t guess = root | __uint128_t{1} << bit;
      const __uint128_t power = degree == 3 ? guess * guess * guess : guess * guess;
      if (power <= __uint128_t{number} << (32 * degree)) root = guess;
    }
    fractions[found++] = static_cast<std::uint32_t>(root);
  }
  return fractions;
}

void absorb_block(std::array<std::uint32_t, 8>& hash, std::string_view block) {
  using std::rotr;
  static constexpr auto constants = fractions_of_roots<64>(3);
  std::array<std::uint32_t, 64> words{};
  for (std::size_t i = 0; i < 64; ++i)
    words[i / 4] = words[i / 4] << 8 | static_cast<unsigned char>(block[i]);
  for (std::size_t i = 16; i < 64; ++i) {
    const std::uint32_t far = words[i - 15];
    const std::uint32_t near = words[i - 2];
    const std::uint32_t sigma0 = rotr(far, 7) ^ rotr(far, 18) ^ (far >> 3);
    const std::uint32_t sigma1 = rotr(near, 17) ^ rotr(near, 19) ^ (near >> 10);
    words[i] = words[i - 16] + sigma0 + words[i - 7] + sigma1;
  }
  std::array<std::uint32_t, 8> state = hash;
  for (std::size_t i = 0; i < 64; ++i) {
    const auto [a, b, c, d, e, f, g, h] = state;
    const std::uint32_t sum0 = rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22);
    const std::uint32_t sum1 = rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25);
    const std::uint32_t choice = (e & f) ^ (~e & g);
    const std::uint32_t majority = (a & b) ^ (a & c) ^ (b & c);
    const std::uint32_t first = h + sum1 + choice + constants[i] + words[i];
    const std::uint32_t second = sum0 + majority;
    state = {first + second, a, b, c, d + first, e, f, g};
  }
  for (std::size_t i = 0; i < 8; ++i) hash[i] += state[i];
}

}  // namespace

std::array<std::uint8_t, 32> sha256(std::string_view bytes) {
  static constexpr auto start = fractions_of_roots<8>(2);
  std::array<std::uint32_t, 8> hash = start;
  const std::size_t whole = bytes.size() / 64 * 64;
  std::string end(bytes.substr(whole));
  end += '\x80';
  end.resize(end.size() <= 56 ? 56 : 120);
  for (int shift = 56; shift >= 0; shift -= 8)
    end += static_cast<char>(std::uint64_t{8} * bytes.size() >> shift);
  for (const std::string_view part : {bytes.substr(0, whole), std::string_view(end)}) {
    for (std::size_t at = 0; at < part.size(); at += 64) absorb_block(hash, part.substr(at, 64));
  }
  std::array<std::uint8_t, 32> digest{};
  for (std::size_t i = 0; i < 32; ++i)
    digest[i] = static_cast<std::uint8_t>(hash[i / 4] >> (24 - 8 * (i % 4)));
  return digest;
}

}  // namespace animals
