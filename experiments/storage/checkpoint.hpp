// The work of an unfinished job: a journal of its config, its runs, and its harvests.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plan/changes.hpp"
#include "storage/format.hpp"
#include "storage/journal.hpp"

namespace experiments {

inline constexpr std::string_view checkpoint_suffix = ".checkpoint";

class Checkpoint {
 public:
  /// Reads what the file holds. `flags` are those of open(2).
  Checkpoint(const Path& path, int flags);

  /// The last that was declared, if any, but with the observables in the order of the first. All
  /// the records have that order.
  [[nodiscard]] const std::optional<Plan>& plan() const { return plan_; }
  [[nodiscard]] const Shard& shard() const { return shard_; }
  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] const Journal::Damage& damage() const { return damage_; }
  [[nodiscard]] bool has_harvests() const { return !harvests_.empty(); }
  [[nodiscard]] const Reach& reach() const { return reach_; }

  /// Enters every harvest that `accounts` lack. `plan` must extend the checkpoint's own.
  void replay(const Plan& plan, std::span<Account> accounts);

  void declare(const Plan& plan, const Shard& shard);
  void append(const Plan& plan, const Harvest& harvest);
  void append(const Run& run);
  [[nodiscard]] const File& file() const { return journal_.file(); }

  /// Rows that were replayed or appended.
  [[nodiscard]] std::string rows(const Plan& plan, std::size_t ensemble, std::size_t scalar,
                                 Range range) const;

 private:
  /// Where some consecutive rows lie. A record's columns follow one another at its end.
  struct Piece {
    std::uint64_t count;
    std::uint64_t columns_offset;
    std::uint64_t column_length;
    std::uint64_t place;  // in each column
  };
  [[nodiscard]] const Plan& layout(const Plan& plan) const { return plan_ ? *plan_ : plan; }
  void index_rows(const Harvest& harvest, std::uint64_t record_end);

  Path path_;
  Journal journal_;
  Journal::Damage damage_;
  std::optional<Plan> plan_;
  Shard shard_;
  std::vector<Run> runs_;
  Reach reach_;
  std::vector<Range> harvests_;                                    // as bytes of the file
  std::map<std::pair<std::size_t, std::uint64_t>, Piece> pieces_;  // by ensemble and first row
};

}  // namespace experiments
