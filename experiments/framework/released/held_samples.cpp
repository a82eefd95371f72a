#include "framework/released/held_samples.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/released/stripes.hpp"

namespace experiments::released {
namespace {

/// A place in StripesByRelease.
enum Release : std::uint8_t { v1_0, v1_1 };

constexpr std::array<std::string_view, 2> commits{"6fcbaa87d3ac4fe63d4806100a3704f817092802",
                                                  "38561aa8d3416ba2431231731f42ca44ae276af5"};

// In cells, since only the stripes of animals differ: some tens of seconds, and about one.
constexpr std::uint64_t cells_to_save_work = std::uint64_t{1} << 32;
constexpr std::uint64_t cells_to_check_merging = 1 << 28;

std::size_t runs_of(const SavedWork& work, Release release) {
  return std::ranges::count(work.runs, commits.at(release), &Run::commit);
}

/// The one release that made all the work, if the provenance shows that. A build from an archive
/// does not know its commit.
std::optional<Release> sole_release(const SavedWork& work) {
  for (const Release release : {v1_0, v1_1}) {
    if (!work.runs.empty() && runs_of(work, release) == work.runs.size()) return release;
  }
  if (work.version == "1.0.0" && runs_of(work, v1_1) == 0) return v1_0;
  if (work.version == "1.1.0" && work.runs.size() == 1) return v1_1;
  return std::nullopt;
}

/// Finds the release whose stripes a shard's work has.
class StripeInference {
 public:
  StripeInference(const SavedWork& work, const Shard& shard, const StripesByRelease& stripes)
      : work_(work),
        shard_(shard),
        stripes_(stripes),
        parts_(work.read_parts()),
        sole_(sole_release(work)),
        verifier_(work.plan, work.ensemble, shard),
        affordable_(verifier_.samples_in(cells_to_save_work)) {
    for (const SavedSamples& part : parts_) {
      if (std::ranges::all_of(part.ranges, [&](Range own) { return releases_agree(own); }))
        continue;
      if (telling_.size() == 2) telling_.pop_back();
      telling_.push_back(&part);
    }
  }

  std::optional<Release> release() {
    if (telling_.empty()) return if_count_fits(sole_.value_or(fits_count(v1_1) ? v1_1 : v1_0));
    if (verifier_.has_rows() && rows_to_check() <= affordable_) {
      if (sole_) return fits_rows(*sole_) ? if_count_fits(*sole_) : std::nullopt;
      const bool fits_1_0 = fits_rows(v1_0);
      const bool fits_1_1 = fits_rows(v1_1);
      if (!fits_1_0) return fits_1_1 ? if_count_fits(v1_1) : std::nullopt;
      // In a result, 1.1 may have filled gaps anywhere among the rows of 1.0.
      if (!fits_1_1 && !is_result()) return if_count_fits(v1_0);
    }
    if (sole_) return if_count_fits(*sole_);
    for (const Release candidate : {v1_1, v1_0}) {
      if (fits_count(candidate) && fits_sums(candidate)) return candidate;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] bool is_result() const { return !work_.version.empty(); }

  [[nodiscard]] bool releases_agree(Range own) const {
    return shard_.agrees(stripes_[v1_0], stripes_[v1_1], own);
  }

  [[nodiscard]] bool fits_count(Release candidate) const {
    const std::uint64_t share = shard_.share(stripes_.at(candidate), work_.ensemble.samples);
    return !is_result() || parts_.front().sums.moments.count == share;
  }

  [[nodiscard]] std::optional<Release> if_count_fits(Release candidate) const {
    return fits_count(candidate) ? std::optional(candidate) : std::nullopt;
  }

  /// Of a result, the first rows that must hold some of version 1.0, if any row does. It took the
  /// samples in order, but a kill may have left out a block of each thread.
  [[nodiscard]] std::uint64_t rows_to_check() const {
    if (sole_) return 1;
    if (!is_result()) return std::min<std::uint64_t>(affordable_, 8);
    std::uint64_t threads = 1;
    for (const Run& run : work_.runs) threads = std::max<std::uint64_t>(threads, run.threads);
    const std::uint64_t block = std::max<std::uint64_t>(verifier_.samples_in(1 << 23), 1);
    return 8 + threads * block;
  }

  /// The first few rows that the two versions took for different samples, and the last.
  [[nodiscard]] std::vector<std::uint64_t> telling_rows(const SavedSamples& part) const {
    const std::uint64_t count = rows_to_check();
    std::vector<std::uint64_t> rows;
    for (const Range own : part.ranges) {
      for (std::uint64_t row = own.first; row < own.end(); ++row) {
        if (releases_agree({row, 1})) continue;
        if (rows.size() > count) rows.pop_back();
        rows.push_back(row);
      }
    }
    return rows;
  }

  bool fits_rows(Release candidate) {
    for (const SavedSamples* part : telling_) {
      for (const std::uint64_t row : telling_rows(*part)) {
        if (!verifier_.confirms_row(*part, stripes_.at(candidate), row)) return false;
      }
    }
    return true;
  }

  bool fits_sums(Release candidate) {
    return std::ranges::all_of(telling_, [&](const SavedSamples* part) {
      if (part->sums.moments.count <= affordable_)
        return verifier_.confirms_sums(*part, stripes_.at(candidate));
      // What follows the work of 1.1, or is of the same run, is of the same version.
      return part != telling_.front() && (candidate == v1_1 || work_.runs.size() == 1);
    });
  }

  const SavedWork& work_;
  const Shard& shard_;
  StripesByRelease stripes_;
  std::vector<SavedSamples> parts_;
  // The first and the last in which the versions differ: any change of version lies between them.
  std::vector<const SavedSamples*> telling_;
  std::optional<Release> sole_;
  SampleVerifier verifier_;
  std::uint64_t affordable_;  // samples
};

enum class Merging : std::uint8_t { unsuspected, suspect, wrong };

Merging judge_merging(const SavedWork& work) {
  const Release writer = work.version == "1.0.0" ? v1_0 : v1_1;
  if (work.runs.size() < 2 || runs_of(work, writer) == work.runs.size())
    return Merging::unsuspected;
  const Shard whole;
  SampleVerifier verifier(work.plan, work.ensemble, whole);
  const SavedSamples all = work.read_parts().front();
  const std::uint64_t samples = all.sums.moments.count;
  const std::uint64_t affordable = verifier.samples_in(cells_to_check_merging);
  if (verifier.has_rows()) {
    // Version 1.1 put 16 rows of each shard in turn, and there are no more shards than runs.
    const std::uint64_t rows = std::min<std::uint64_t>(samples, 16 * work.runs.size());
    std::uint64_t row = 0;
    for (std::uint64_t checked = 0; row < rows && checked < affordable; ++checked) {
      if (!verifier.confirms_row(all, {}, row)) return Merging::wrong;
      row += row % 16 == 0 ? 3 : 13;  // the first and the fourth of each 16
    }
    if (row >= rows) return Merging::unsuspected;
  } else if (samples <= affordable) {
    return verifier.confirms_sums(all, {}) ? Merging::unsuspected : Merging::wrong;
  }
  const Release other = writer == v1_0 ? v1_1 : v1_0;
  return runs_of(work, other) > 0 ? Merging::suspect : Merging::unsuspected;
}

}  // namespace

std::optional<Stripes> infer_stripes(const SavedWork& work, const Shard& shard,
                                     std::vector<std::string>& warnings) {
  if (const auto stripes = stripes_of(work.plan, work.ensemble, shard)) {
    if (stripes->front() == stripes->back()) return stripes->back();
    if (const auto release = StripeInference(work, shard, *stripes).release())
      return stripes->at(*release);
  }
  warnings.push_back(fmt::format(
      "{}: versions 1.0 and 1.1 dealt {} to shards differently, and this work of it is a mixture, "
      "or cannot be shown not to be; it does not count, and running the shard redoes it",
      work.file.string(), work.ensemble.path));
  return std::nullopt;
}

bool is_merged_wrongly(const SavedWork& work, std::vector<std::string>& warnings) {
  if (!stripes_differ(work.plan, work.ensemble)) return false;
  const Merging merging = judge_merging(work);
  if (merging == Merging::wrong) {
    warnings.push_back(fmt::format(
        "{}: {} was merged from shards of version 1.0 as if they were of 1.1, so its samples are "
        "repeated or out of order; merge the shards again, or run the config to redo it",
        work.file.string(), work.ensemble.path));
  } else if (merging == Merging::suspect) {
    warnings.push_back(fmt::format(
        "{}: versions 1.0 and 1.1 both worked on it; if it was merged from shards, {} may have "
        "repeated samples, so merge them again",
        work.file.string(), work.ensemble.path));
  }
  return merging == Merging::wrong;
}

}  // namespace experiments::released
