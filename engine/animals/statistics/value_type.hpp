// What sort of number a measurement is.
#pragma once

#include <cstdint>

namespace animals {

/// Integers get histograms. A large one may pass 2^31.
enum class ValueType : std::uint8_t { integer, large_integer, real };

/// True if a measurement of that type can have this value, and be summed exactly.
constexpr bool fits(ValueType type, double value) {
  const auto is_below = [value](double limit) { return -limit < value && value < limit; };
  if (type == ValueType::real) return is_below(0x1p63);
  if (!is_below(type == ValueType::integer ? 0x1p31 : 0x1p53)) return false;
  const auto whole_part = static_cast<std::int64_t>(value);
  return static_cast<double>(whole_part) == value;
}

/// The whole numbers from `lower` to `upper`, both included, that one bin of a profile stands for.
struct BinRange {
  std::int64_t lower = 0;
  std::int64_t upper = 0;

  bool operator==(const BinRange&) const = default;
};

}  // namespace animals
