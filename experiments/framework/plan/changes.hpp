// How a job's config may change between runs, and what then becomes of the work already done.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "framework/plan/accumulator.hpp"

namespace experiments {

/// Why work done for `stored` cannot count towards `wanted`, a line for each reason. There is none
/// if `wanted` only adds ensembles, reorders lists, tightens its precision or changes `samples`.
/// The code of plug-ins may change only if `wanted` accepts that. It may also raise `sweeps`,
/// though the stored chains then count only as the starts of its own.
std::vector<std::string> differences(const Plan& stored, const Plan& wanted);

/// The same, without what only the programs that made the two plans differ in: see layout.hpp.
std::vector<std::string> config_differences(const Plan& stored, const Plan& wanted);

/// For each ensemble, by its path: one past the last sample that is saved, in its shard's
/// numbering.
using SampleEnds = std::map<std::string, std::uint64_t>;

/// A line for each ensemble of which more is saved than `wanted` asks for.
std::vector<std::string> surpluses(const SampleEnds& sample_ends, const Plan& wanted,
                                   const Shard& shard);

/// Why `wanted` would not give every sample of `stored` again, a line for each reason.
std::vector<std::string> omissions(const Plan& stored, const Plan& wanted);
inline bool is_part_of(const Plan& part, const Plan& whole) {
  return omissions(part, whole).empty();
}
/// True if `wider` has all the samples of `plan`, and more or longer ones.
bool extends(const Plan& wider, const Plan& plan);

/// All that a sample depends on beside its ensemble, its index, its `sweeps` and the plug-ins'
/// code. No change that a job may undergo alters it.
std::string identity_of_samples(const Plan& plan);

/// True if the two list different observables, in whatever order.
bool observables_differ(const Plan& one, const Plan& other);

/// Puts measurements from the order of one plan's observables into that of another's.
class Reordering {
 public:
  /// The plans must have the same observables.
  Reordering(const Plan& from, const Plan& to);

  [[nodiscard]] Accumulator operator()(Accumulator accumulator) const;
  [[nodiscard]] MeasuredBlock operator()(MeasuredBlock measured) const;

 private:
  // For each place in `to`, the place in `from`. Empty if nothing moves.
  std::vector<std::size_t> scalars_;
  std::vector<std::size_t> profiles_;
};

}  // namespace experiments
