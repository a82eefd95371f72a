// Result files, format 1: docs/file-format.md.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "framework/base/errors.hpp"
#include "framework/hdf5/archive.hpp"
#include "framework/plan/changes.hpp"
#include "framework/storage/format.hpp"

namespace experiments {

/// A result that some program has open for writing, or had when it died. Nothing need be wrong with
/// its data, so the advice is never to replace it.
class HeldOpen : public UsageError {
 public:
  using UsageError::UsageError;
};

/// Which samples a result can be shown to hold.
struct HeldSamples {
  Shard shard;             ///< with its assignment
  SampleEnds sample_ends;  ///< this and the assignment lack the ensembles whose work cannot count
  std::vector<std::string> warnings;
};

/// A result, open for reading. Throws a UsageError if it is not one, or is damaged.
class ResultFile {
 public:
  ResultFile(const Path& path);

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  /// Without its assignment.
  [[nodiscard]] const Shard& shard() const { return shard_; }
  /// True of a snapshot of an unfinished job.
  [[nodiscard]] bool is_partial() const { return is_partial_; }
  [[nodiscard]] std::vector<Run> runs() const;
  [[nodiscard]] Timings timings() const;
  /// For a file of version 1.0 or 1.1, the first call may measure some samples again.
  [[nodiscard]] const HeldSamples& held_samples() const;

  /// An ensemble is named by its path.
  [[nodiscard]] std::uint64_t samples(const std::string& ensemble) const;
  [[nodiscard]] Accumulator accumulator(const std::string& ensemble) const;
  [[nodiscard]] std::string rows(const std::string& ensemble, std::size_t scalar,
                                 Range range) const;
  /// The number of the sample in a row.
  [[nodiscard]] std::uint64_t index_of(const std::string& ensemble, std::uint64_t row) const;

 private:
  [[nodiscard]] std::optional<Stripes> recorded_stripes(const std::string& ensemble) const;
  [[nodiscard]] HeldSamples find_held_samples() const;
  [[nodiscard]] bool is_possible_count(const EnsemblePlan& ensemble, std::uint64_t count) const;

  Path path_;
  hdf5::Archive archive_;
  Plan plan_;
  Shard shard_;
  bool is_partial_ = false;
  std::map<std::string, std::size_t> places_;
  mutable std::optional<HeldSamples> held_samples_;
};

/// What a result is written from.
struct Contents {
  const Plan& plan;
  Shard shard;
  std::span<const RunningTotal> totals;
  std::span<const Run> runs;
  /// The bytes of some rows of one scalar.
  std::function<std::string(std::size_t ensemble, std::size_t scalar, Range)> rows;
};

/// It is marked as partial unless the job is finished. The output keeps what it held until the new
/// file is whole and on the disk, and `confirm` has not thrown. If it held `earlier`, that is
/// closed, and whatever users have added to it is carried over.
void write_result(const Path& output, const Contents& contents, std::optional<ResultFile>& earlier,
                  const std::function<void()>& confirm);

inline hdf5::Type stored_type(const Scalar& scalar) {
  return row_size(scalar) == 4 ? hdf5::Type::int32 : hdf5::Type::float64;
}

}  // namespace experiments
