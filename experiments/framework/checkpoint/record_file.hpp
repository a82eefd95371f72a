// A file of records that is only ever appended to. Each record carries its own checksums, so a torn
// end or a flipped bit costs that record and no other.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "framework/base/file.hpp"

namespace experiments {

class RecordFile {
 public:
  /// `flags` are those of open(2).
  RecordFile(const Path& path, int flags) : file_(path, flags) {}

  struct Damage {
    std::uint64_t inside = 0;  ///< bytes that lie between sound records
    std::uint64_t at_end = 0;
  };
  /// Visits each sound record, with the offset at which its bytes end.
  Damage scan(const std::function<void(std::string_view record, std::uint64_t end)>& visit);

  /// Writes after the last sound record, and returns the offset at which the new one ends.
  std::uint64_t append(std::string_view record);

  /// The record that has these bytes of the file, if it is still sound.
  [[nodiscard]] std::optional<std::string> read(std::uint64_t start, std::uint64_t size) const;
  void was_renamed(const Path& path) { file_.was_renamed(path); }

  /// False if another program has cut it short or written over its end.
  [[nodiscard]] bool is_unchanged() const;
  /// Writes the file again if it has been removed or replaced. Throws if another program has cut it
  /// short or written over it.
  void keep_in_place();
  /// Reads it all, and throws unless every record that was scanned or appended is still sound.
  void verify();

  [[nodiscard]] const File& file() const { return file_; }

 private:
  [[nodiscard]] std::uint64_t find_marker(std::uint64_t from, std::uint64_t size) const;
  void expect_unchanged() const;

  File file_;
  std::uint64_t end_ = 0;
  std::uint64_t sound_bytes_ = 0;
  std::uint64_t last_start_ = 0;
  std::string last_frame_;  // which lies there
  bool is_damaged_ = false;
  bool has_loose_end_ = true;
};

}  // namespace experiments
