#include "framework/storage/evidence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/plan/catalogue.hpp"

namespace experiments {
namespace {

constexpr std::array<std::string_view, 2> released_commits{
    "6fcbaa87d3ac4fe63d4806100a3704f817092802", "38561aa8d3416ba2431231731f42ca44ae276af5"};

// In cells, since only animals are disputed: some tens of seconds, and about one.
constexpr std::uint64_t cells_to_save_work = std::uint64_t{1} << 32;
constexpr std::uint64_t cells_to_look = 1 << 28;

/// Measures samples again, and compares them with what was saved.
class Witness {
 public:
  Witness(const Evidence& evidence, const Shard& shard)
      : plan_(evidence.plan), ensemble_(evidence.ensemble), shard_(shard) {}

  [[nodiscard]] std::uint64_t samples_in(std::uint64_t cells) const {
    return cells / std::get<std::int32_t>(ensemble_.labels.back());
  }
  [[nodiscard]] bool has_rows() const { return plan_.keeps_rows && !plan_.scalars.empty(); }

  bool confirms_row(const Exhibit& exhibit, const Stripes& stripes, std::uint64_t row) {
    const Measurements measurements = measure(stripes, {{row, 1}});
    for (std::size_t i = 0; i < plan_.scalars.size(); ++i) {
      const double value = measurements.columns[i][0];
      const auto bytes_of = [](auto any) {
        return std::string(reinterpret_cast<const char*>(&any), sizeof any);
      };
      if (exhibit.row(i, row) != (row_size(plan_.scalars[i]) == 4
                                      ? bytes_of(static_cast<std::int32_t>(value))
                                      : bytes_of(value)))
        return false;
    }
    return true;
  }

  bool confirms_sums(const Exhibit& exhibit, const Stripes& stripes) {
    const Measurements measurements = measure(stripes, exhibit.ranges);
    animals::Moments moments(plan_.scalars.size());
    moments.add(measurements.columns, exhibit.sums.moments.count);
    return moments == exhibit.sums.moments &&
           std::ranges::equal(measurements.profiles, exhibit.sums.profiles, {},
                              &ProfileMeasurements::counts, &ProfileSums::counts);
  }

 private:
  Measurements measure(const Stripes& stripes, const std::vector<Range>& ranges) {
    if (!measurer_) measurer_ = ensemble_.measurer(plan_.seed.value());
    Measurements measurements;
    measurements.columns.resize(plan_.scalars.size());
    measurements.profiles.resize(ensemble_.profiles.size());
    for (const Range own : ranges) {
      for (std::uint64_t row = own.first; row < own.end();) {
        const Range samples = shard_.locate(stripes, {row, own.end() - row});
        measurer_->measure(samples.first, samples.count, measurements);
        row += samples.count;
      }
    }
    return measurements;
  }

  const Plan& plan_;
  const EnsemblePlan& ensemble_;
  const Shard& shard_;
  std::unique_ptr<Measurer> measurer_;
};

std::size_t runs_of_release(const Evidence& evidence, std::size_t release) {
  return std::ranges::count(evidence.runs, released_commits.at(release), &Run::commit);
}

/// The one release that made all the work, if the provenance shows that. A build from an archive
/// does not know its commit.
std::optional<std::size_t> sole_release(const Evidence& evidence) {
  for (const std::size_t release : {0, 1}) {
    if (!evidence.runs.empty() && runs_of_release(evidence, release) == evidence.runs.size())
      return release;
  }
  if (evidence.version == "1.0.0" && runs_of_release(evidence, 1) == 0) return 0;
  if (evidence.version == "1.1.0" && evidence.runs.size() == 1) return 1;
  return std::nullopt;
}

/// How many of a result's first rows must hold some of version 1.0, if any row does. It took the
/// samples in order, but a kill may have left out a block of each thread.
std::uint64_t rows_at_the_start(const Evidence& evidence, const Witness& witness) {
  std::uint64_t threads = 1;
  for (const Run& run : evidence.runs) threads = std::max<std::uint64_t>(threads, run.threads);
  return 8 + threads * std::max<std::uint64_t>(witness.samples_in(1 << 23), 1);
}

/// The first `count` rows that the two versions took for different samples, and the last.
std::vector<std::uint64_t> telling_rows(const Exhibit& exhibit, const Shard& shard,
                                        const std::array<Stripes, 2>& released,
                                        std::uint64_t count) {
  std::vector<std::uint64_t> rows;
  for (const Range own : exhibit.ranges) {
    for (std::uint64_t row = own.first; row < own.end(); ++row) {
      if (shard.agrees(released[0], released[1], {row, 1})) continue;
      if (rows.size() > count) rows.pop_back();
      rows.push_back(row);
    }
  }
  return rows;
}

}  // namespace

bool is_disputed(const Plan& plan, const EnsemblePlan& ensemble) {
  const auto lengths = released_stripe_lengths(plan, ensemble);
  return lengths && lengths->front() != lengths->back();
}

std::optional<Stripes> find_stripes(const Evidence& evidence, const Shard& shard) {
  const auto released = shard.released_stripes(evidence.plan, evidence.ensemble);
  const bool is_result = !evidence.version.empty();
  const auto fits_count = [&](std::size_t release) {
    return !is_result || evidence.exhibits[0].sums.moments.count ==
                             shard.share(released.at(release), evidence.ensemble.samples);
  };
  const auto verdict = [&](std::size_t release) {
    return fits_count(release) ? std::optional(released.at(release)) : std::nullopt;
  };
  const auto sole = sole_release(evidence);

  // The first and the last in which the versions differ: any change of version lies between them.
  std::vector<const Exhibit*> telling;
  for (const Exhibit& exhibit : evidence.exhibits) {
    if (std::ranges::all_of(exhibit.ranges,
                            [&](Range own) { return shard.agrees(released[0], released[1], own); }))
      continue;
    if (telling.size() == 2) telling.pop_back();
    telling.push_back(&exhibit);
  }
  if (telling.empty()) return verdict(sole.value_or(fits_count(1) ? 1 : 0));

  Witness witness(evidence, shard);
  const std::uint64_t affordable = witness.samples_in(cells_to_save_work);
  const std::uint64_t at_start = sole        ? 1
                                 : is_result ? rows_at_the_start(evidence, witness)
                                             : std::min<std::uint64_t>(affordable, 8);
  if (witness.has_rows() && at_start <= affordable) {
    const auto fits_rows = [&](std::size_t release) {
      return std::ranges::all_of(telling, [&](const Exhibit* exhibit) {
        return std::ranges::all_of(
            telling_rows(*exhibit, shard, released, at_start), [&](std::uint64_t row) {
              return witness.confirms_row(*exhibit, released.at(release), row);
            });
      });
    };
    if (sole) return fits_rows(*sole) ? verdict(*sole) : std::nullopt;
    const std::array fits{fits_rows(0), fits_rows(1)};
    if (!fits[0] && !fits[1]) return std::nullopt;
    if (!fits[0]) return verdict(1);
    // In a result, 1.1 may have filled gaps anywhere among the rows of 1.0.
    if (!fits[1] && !is_result) return verdict(0);
  }
  if (sole) return verdict(*sole);

  for (const std::size_t release : {1, 0}) {
    const auto fits_sums = [&](const Exhibit* exhibit) {
      if (exhibit->sums.moments.count <= affordable)
        return witness.confirms_sums(*exhibit, released.at(release));
      // What follows the work of 1.1, or is of the same run, is of the same version.
      return exhibit != telling.front() && (release == 1 || evidence.runs.size() == 1);
    };
    if (fits_count(release) && std::ranges::all_of(telling, fits_sums)) return released.at(release);
  }
  return std::nullopt;
}

Merging judge_merging(const Evidence& evidence) {
  const std::size_t writer = evidence.version == "1.0.0" ? 0 : 1;
  if (evidence.runs.size() < 2 || runs_of_release(evidence, writer) == evidence.runs.size())
    return Merging::unsuspected;
  const Shard whole;
  Witness witness(evidence, whole);
  const Exhibit& all = evidence.exhibits[0];
  const std::uint64_t samples = all.sums.moments.count;
  const std::uint64_t affordable = witness.samples_in(cells_to_look);
  if (witness.has_rows()) {
    // Version 1.1 put 16 rows of each shard in turn, and there are no more shards than runs.
    const std::uint64_t rows = std::min<std::uint64_t>(samples, 16 * evidence.runs.size());
    std::uint64_t checked = 0;
    std::uint64_t row = 0;
    for (; row < rows && checked < affordable; row += row % 16 == 0 ? 3 : 13, ++checked) {
      if (!witness.confirms_row(all, {}, row)) return Merging::wrong;
    }
    if (row >= rows) return Merging::unsuspected;
  } else if (samples <= affordable) {
    return witness.confirms_sums(all, {}) ? Merging::unsuspected : Merging::wrong;
  }
  return runs_of_release(evidence, 1 - writer) > 0 ? Merging::suspect : Merging::unsuspected;
}

std::string unplaced_work(const Path& file, const std::string& ensemble) {
  return fmt::format(
      "{}: versions 1.0 and 1.1 dealt {} to shards differently, and this work of it is a mixture, "
      "or cannot be shown not to be; it does not count, and running the shard redoes it",
      file.string(), ensemble);
}

std::string other_assignment(const Path& file, const std::string& ensemble) {
  return fmt::format(
      "{} has work of {} from another deal of the samples; it does not count, and running the "
      "shard redoes it",
      file.string(), ensemble);
}

}  // namespace experiments
