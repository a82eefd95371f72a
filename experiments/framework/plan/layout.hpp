// What reading a job's files takes beside its config. Every file records it, so that none depends
// on a constant of the program that reads it.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "framework/plan/plan.hpp"

namespace experiments {

/// The members are those of Plan.
struct StoredLayout {
  std::uint64_t measured_states = 0;
  std::map<std::string, animals::ValueType> types;  ///< of the scalars, by name
  std::vector<std::string> watched;
  std::vector<std::uint64_t> stage_bounds;  ///< empty if nothing is watched
  // These two only with `sweeps`.
  std::uint64_t max_states = 0;
  bool has_two_starts = false;

  /// Lines of words: docs/file-format.md.
  [[nodiscard]] std::string text() const;
  /// Throws std::runtime_error if no program would write it.
  static StoredLayout parse(std::string_view text);

  /// Puts the types, the stages and the starts in the place of those that a kind has given the
  /// plan.
  void impose_on(Plan& plan) const;
};

StoredLayout layout_of(const Plan& plan);

}  // namespace experiments
