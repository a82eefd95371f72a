// Which samples are whose, when a config is split among separate jobs.
//
// The samples of an ensemble are cut into stripes, dealt to the shards in turn. A shard numbers its
// own samples from 0, and is then a run like any other. Raising `samples` moves none of them. Every
// file of a shard records its stripes.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "framework/plan/plan.hpp"

namespace experiments {

inline constexpr std::uint64_t max_samples = 1'000'000'000'000'000;
inline constexpr std::uint64_t max_shards = 1'000'000;

/// Consecutive samples.
struct Range {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
  bool operator==(const Range&) const = default;
};

/// What a sample costs, in work units, with an allowance for starting it.
constexpr std::uint64_t cost_of(std::uint64_t work) { return work + 256; }

/// How the samples of one ensemble are dealt. In each round, every shard gets one stripe. Shards
/// with equal stripes hold each sample exactly once between them.
struct Stripes {
  std::uint64_t length = 1;    ///< in the first round
  std::uint64_t shift = 0;     ///< shard K of N comes at place (K + shift) % N of a round
  std::uint64_t doubling = 0;  ///< the rounds after which the length doubles, or 0 for never

  /// For those that come from a file. Throws std::runtime_error if no program would write them.
  [[nodiscard]] Stripes checked() const;
  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the comparison with 0 for a pointer
  auto operator<=>(const Stripes&) const = default;
};

/// By the path of the ensemble.
using ShardAssignment = std::map<std::string, Stripes>;

struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;
  bool is_split = false;       ///< false for a run without --shard
  ShardAssignment assignment;  ///< empty if `count` is 1
  Path exact_file;             ///< optional: in place of the name that `file_for` would make
  Path model;  ///< optional: the file of a shard whose assignment this one must take

  /// From "K/N".
  static Shard parse(std::string_view text);
  /// "K/N", or empty if not split.
  [[nodiscard]] std::string name() const;
  /// height.h5 becomes height.shard-2-of-8.h5.
  [[nodiscard]] Path file_for(const Path& output) const;
  /// The shard of `output` whose file is `file`, if there is one.
  static std::optional<Shard> in_name(const Path& file, const Path& output);

  /// The first stripe goes to a different shard in each ensemble, so that short ones spread out
  /// too. Files of the releases rely on this rule.
  [[nodiscard]] std::uint64_t shift_for(const EnsemblePlan& ensemble) const;
  [[nodiscard]] Stripes stripes_of(const EnsemblePlan& ensemble) const {
    return count == 1 ? Stripes{} : assignment.at(ensemble.path);
  }

  /// How many of the first `samples` are this shard's.
  [[nodiscard]] std::uint64_t share(const Stripes& stripes, std::uint64_t samples) const;
  [[nodiscard]] std::uint64_t samples_of(const EnsemblePlan& ensemble) const {
    return share(stripes_of(ensemble), ensemble.samples);
  }
  /// The ensemble's numbers for the start of `own`, as far as they are consecutive.
  [[nodiscard]] Range locate(const Stripes& stripes, Range own) const;
  [[nodiscard]] Range locate(const EnsemblePlan& ensemble, Range own) const {
    return locate(stripes_of(ensemble), own);
  }
  /// True if `own` stands for the same samples under both.
  [[nodiscard]] bool agrees(const Stripes& one, const Stripes& other, Range own) const;
};

/// Such as "shards 0-2, 5 of 8". The indices must increase.
std::string name_shards(const std::vector<std::uint64_t>& indices, std::uint64_t count);

}  // namespace experiments
