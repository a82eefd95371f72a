// Values as bytes, for checkpoints and for messages between ranks. docs/file-format.md has the
// layout.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "plan/tally.hpp"

namespace experiments {

static_assert(std::endian::native == std::endian::little, "rows are stored as they lie in memory");

class ByteWriter {
 public:
  ByteWriter& number(std::uint64_t value);
  ByteWriter& text(std::string_view value);
  /// All but its `ensemble`, which the reader must be told in its own terms. The columns come last.
  ByteWriter& harvest(const Harvest& value);

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  void integer(const mpz_class& value);

  std::string bytes_;
};

/// Throws std::runtime_error if the bytes run out.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  std::uint64_t number();
  std::string_view text();
  Harvest harvest(const Plan& plan, std::size_t ensemble);

 private:
  mpz_class integer();

  std::string_view bytes_;
};

}  // namespace experiments
