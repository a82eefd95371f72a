// Values as bytes, for checkpoints and for messages between ranks. docs/file-format.md has the
// layout.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "framework/plan/accumulator.hpp"

namespace experiments {

static_assert(std::endian::native == std::endian::little, "rows are stored as they lie in memory");

class ByteWriter {
 public:
  ByteWriter& number(std::uint64_t value);
  ByteWriter& real(double value) { return number(std::bit_cast<std::uint64_t>(value)); }
  ByteWriter& timing(const Timing& value) { return real(value.samples).real(value.seconds); }
  ByteWriter& range(Range value) { return number(value.first).number(value.count); }
  ByteWriter& text(std::string_view value);
  ByteWriter& plugins(const PluginRecord& value);
  ByteWriter& stripes(const Stripes& value);
  ByteWriter& assignment(const ShardAssignment& value);
  ByteWriter& chains(const std::vector<SavedChain>& value);
  /// What is stored of it, but for its `ensemble`, which the reader must be told in its own terms.
  /// The columns come last.
  ByteWriter& measured_block(const MeasuredBlock& value);

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  void moments(const animals::Moments& value);

  std::string bytes_;
};

/// Throws std::runtime_error if the bytes run out.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  std::uint64_t number();
  double real() { return std::bit_cast<double>(number()); }
  Timing timing() { return {real(), real()}; }
  Range range() { return {number(), number()}; }
  std::string_view text();
  [[nodiscard]] bool is_at_end() const { return bytes_.empty(); }
  /// None, if the bytes are at their end.
  PluginRecord plugins();
  /// Likewise.
  ShardAssignment assignment();
  Stripes stripes();
  std::vector<SavedChain> chains();
  /// Version 1.0 wrote no stages, even where the plan has them.
  MeasuredBlock measured_block(const Plan& plan, std::size_t ensemble, bool has_stages = true);
  /// What a measured block begins with.
  std::vector<Range> ranges();

 private:
  std::string_view take(std::uint64_t size);
  void moments(animals::Moments& value);

  std::string_view bytes_;
};

}  // namespace experiments
