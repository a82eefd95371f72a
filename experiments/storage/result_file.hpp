// Result files, format 1: docs/file-format.md.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "plan/tally.hpp"
#include "storage/format.hpp"
#include "storage/hdf5.hpp"

namespace experiments {

/// The bytes of some rows of one scalar.
using RowSource = std::function<std::string(std::size_t ensemble, std::size_t scalar, Range)>;

/// Writes a finished job. `path` keeps what it held until the new file is whole and on the disk.
void write_result(const Path& path, const Plan& plan, const Shard& shard,
                  std::span<const Account> accounts, std::span<const Run> runs,
                  const RowSource& rows);

/// A result, open for reading. Throws a UsageError if it is not one, or is damaged.
class ResultFile {
 public:
  explicit ResultFile(const Path& path);

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Shard& shard() const { return shard_; }
  [[nodiscard]] std::vector<Run> runs() const;

  /// An ensemble is named by its path.
  [[nodiscard]] Tally tally(const std::string& ensemble) const;
  [[nodiscard]] std::string rows(const std::string& ensemble, std::size_t scalar,
                                 Range range) const;

 private:
  Path path_;
  hdf5::Archive archive_;
  Plan plan_;
  Shard shard_;
  std::map<std::string, std::size_t> places_;
};

inline hdf5::Type stored_type(const Scalar& scalar) {
  return row_size(scalar) == 4 ? hdf5::Type::int32 : hdf5::Type::float64;
}

}  // namespace experiments
