// What a job's files know of the values that its plug-ins give. A digest of the code cannot see a
// data file, a compiled helper or a new NumPy, but the values show them all.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "framework/base/errors.hpp"
#include "framework/plan/warning.hpp"

namespace experiments {

/// One output of a few consecutive samples.
struct Probe {
  std::string ensemble;
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  std::string output;

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the comparison with 0 for a pointer
  auto operator<=>(const Probe&) const = default;
};

/// Unlike a hash, it changes little if the values do.
struct Checksum {
  double sum = 0;    ///< with a different weight for each value
  double scale = 0;  ///< beside which a difference in that is small or large
};

using Probes = std::map<Probe, Checksum>;

struct Mismatch {
  std::string where;  ///< such as "x in samples 2-3 of coins/size=10"
  bool is_rounding = false;
};

/// The largest, among the probes that both have.
std::optional<Mismatch> compare(const Probes& one, const Probes& other);

inline constexpr auto not_reproducible = "not-reproducible";

class ChangedValues : public UsageError {
 public:
  using UsageError::UsageError;
};

struct ValueRecord {
  Probes probes;
  std::vector<std::string> versions;  ///< each that has run, as from Plugin::versions
  std::vector<Warning> warnings;      ///< about all the samples, with at most one of each code

  [[nodiscard]] bool is_reproducible() const;
  /// True if its probes differ from those by more than rounding, and no user has accepted a change.
  [[nodiscard]] bool contradicts(const ValueRecord& earlier) const;
  void add(const Warning& warning);
  /// Adds what it lacks.
  void inherit(const ValueRecord& other);
  /// Admits samples whose probes are these, with a warning if they differ. A real difference throws
  /// ChangedValues unless the user has `accepted` it. `whose` values they are goes into the
  /// message.
  void admit(const ValueRecord& other, bool is_accepted, std::string_view whose);

  /// Lines of words: docs/file-format.md.
  [[nodiscard]] std::string text() const;
  /// Throws std::runtime_error if no program would write it.
  static ValueRecord parse(std::string_view text);
};

}  // namespace experiments
