// Measures saved samples again, to see whether they are those that some stripes stand for.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "framework/plan/accumulator.hpp"
#include "framework/plan/chain_measurer.hpp"

namespace experiments::released {

/// Samples of one ensemble that were saved together.
struct SavedSamples {
  std::vector<Range> ranges;  ///< in the shard's numbering
  Accumulator sums;
  /// The bytes of one scalar in one row, if rows are kept.
  std::function<std::string(std::size_t scalar, std::uint64_t row)> row;
};

/// The plan must outlive them.
SavedSamples saved_in_block(const Plan& plan, MeasuredBlock block);

/// For the exact sampler's animals only.
class SampleVerifier {
 public:
  /// All three must outlive it.
  SampleVerifier(const Plan& plan, const EnsemblePlan& ensemble, const Shard& shard)
      : plan_(plan), ensemble_(ensemble), shard_(shard) {}

  [[nodiscard]] std::uint64_t samples_in(std::uint64_t cells) const {
    return cells / std::get<std::int32_t>(ensemble_.labels.back());
  }
  [[nodiscard]] bool has_rows() const { return plan_.keeps_rows && !plan_.scalars.empty(); }

  bool confirms_row(const SavedSamples& saved, const Stripes& stripes, std::uint64_t row);
  bool confirms_sums(const SavedSamples& saved, const Stripes& stripes);

 private:
  Measurements measure(const Stripes& stripes, const std::vector<Range>& ranges);

  const Plan& plan_;
  const EnsemblePlan& ensemble_;
  const Shard& shard_;
  MeasurerInUse in_use_{plan_};
};

}  // namespace experiments::released
