// The result that a run extends. Its samples are nowhere else, so it must outlast the run.
#pragma once

#include <optional>
#include <string>

#include "framework/result/result_file.hpp"

namespace experiments {

class EarlierResult {
 public:
  /// `result` must be open, and must outlive this.
  explicit EarlierResult(std::optional<ResultFile>& result);

  /// Writes the file again if it has been removed, or replaced by anything but a copy. Throws if it
  /// has been cut short or written over. Users may add to it.
  void keep_in_place();

 private:
  [[nodiscard]] bool is_readable_and_the_same() const;

  std::optional<ResultFile>& result_;
  Path path_;
  std::string config_;
  std::string shard_;
  std::optional<File> file_;
  std::filesystem::file_time_type modified_;
};

}  // namespace experiments
