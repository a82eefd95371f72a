// What sort of number a measurement is.
#pragma once

#include <cstdint>

namespace animals {

/// Integers get histograms. A large one may pass 2^31.
enum class ValueType : std::uint8_t { integer, large_integer, real };

/// The whole numbers from `lower` to `upper`, both included, that one bin of a profile stands for.
struct BinRange {
  std::int64_t lower = 0;
  std::int64_t upper = 0;

  bool operator==(const BinRange&) const = default;
};

}  // namespace animals
