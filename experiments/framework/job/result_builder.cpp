#include "framework/job/result_builder.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "framework/job/job_files.hpp"
#include "framework/plan/goals.hpp"
#include "framework/storage/file_kind.hpp"

namespace experiments {
namespace {

Path distinct_output(const Path& output, std::span<const Path> sources) {
  namespace fs = std::filesystem;
  check_output(output);
  const Path job = fs::weakly_canonical(fs::absolute(job_of(link_target(output))));
  for (const Path& source : sources) {
    std::error_code absent;
    if (fs::weakly_canonical(fs::absolute(link_target(source))) == job ||
        fs::equivalent(source, output, absent)) {
      refuse("the output {} is one of the shards or jobs to be read; choose another name",
             output.string());
    }
  }
  if (kind_of_file(output) == FileKind::checkpoint)
    refuse("{} is the checkpoint of an unfinished job; choose another name", output.string());
  expect_replaceable(output);
  return prepare_output(output);
}

}  // namespace

ResultBuilder::ResultBuilder(Plan plan, const Path& output, std::span<const Path> sources)
    : plan_(std::move(plan)),
      lock_(distinct_output(output, sources)),
      scratch_(beside(target(), ".rows")),
      spool_(scratch_.path(), O_RDWR),
      totals_(empty_totals(plan_)) {}

void ResultBuilder::expect_no_output() const {
  if (std::filesystem::exists(target())) {
    refuse("{} exists; choose another output, or pass --overwrite to replace it",
           target().string());
  }
}

void ResultBuilder::expect_no_checkpoint() const {
  const Path checkpoint = beside(target(), checkpoint_suffix);
  if (std::filesystem::exists(checkpoint)) {
    refuse("{} is the output of an unfinished job; choose another name, or remove {} to give it up",
           target().string(), checkpoint.string());
  }
}

void ResultBuilder::add(const Path& file, const StoredJob& work) {
  coverage_.add(file, work);
  plan_.plugins.values.admit(work.plan.plugins.values, plan_.accepts_changed_code,
                             "in " + file.string());
  const std::uint64_t rows_at_once = std::max<std::uint64_t>((1 << 18) / (1 + plan_.states()), 1);
  const auto places = plan_.index();
  const Reordering reorder(work.plan, plan_);
  for (std::size_t from = 0; from < work.totals.size(); ++from) {
    const std::size_t to = places.at(work.plan.ensembles[from].path);
    totals_[to].accumulator.merge(reorder(work.totals[from].accumulator));
    totals_[to].timing.add(work.totals[from].timing);
    for (const Range own : work.totals[from].done.list()) {
      // Without rows, a shard's many stripes are not worth listing.
      if (work.shard.count == 1) totals_[to].done.insert(own);
      for (std::uint64_t first = own.first; plan_.keeps_rows && first < own.end();
           first += rows_at_once)
        copy_rows(work, from, to, {first, std::min(rows_at_once, own.end() - first)});
    }
  }
  plan_.plugins.inherit(work.plan.plugins);
  std::ranges::copy(work.runs, std::back_inserter(runs_));
}

void ResultBuilder::check_coverage(bool must_be_whole) const {
  if (const auto lines = coverage_.misfits(must_be_whole); !lines.empty())
    refuse("these shards do not fit together:\n  {}", fmt::join(lines, "\n  "));
  if (must_be_whole && !is_finished(plan_, {}, totals_))
    refuse("these shards do not hold all the samples of their config; run them again");
}

/// They take their numbers in the whole.
void ResultBuilder::copy_rows(const StoredJob& work, std::size_t from, std::size_t to, Range own) {
  MeasuredBlock measured{.ensemble = to, .accumulator = Accumulator::empty(plan_, to)};
  for (std::uint64_t row = own.first; row < own.end(); row += measured.ranges.back().count) {
    measured.ranges.push_back(work.shard.locate(plan_.ensembles[to], {row, own.end() - row}));
    totals_[to].done.insert(measured.ranges.back());
  }
  const std::vector<Scalar>& stored = work.plan.scalars;
  for (const Scalar& scalar : plan_.scalars) {
    const auto place = std::ranges::find(stored, scalar.name, &Scalar::name);
    measured.columns.push_back(work.rows(from, place - stored.begin(), own));
  }
  spool_.append(plan_, measured);
}

void ResultBuilder::write(std::optional<ResultFile> earlier) {
  std::vector<RowIndex> indices;
  indices.reserve(totals_.size());
  for (const RunningTotal& total : totals_) indices.emplace_back(total.done.list());
  const auto rows = [&](std::size_t ensemble, std::size_t scalar, Range range) {
    std::string bytes;
    for (std::uint64_t row = range.first; row < range.end();) {
      const Range samples = indices[ensemble].locate({row, range.end() - row});
      bytes += spool_.rows(plan_, ensemble, scalar, samples);
      row += samples.count;
    }
    return bytes;
  };
  write_result(lock_.output(), {plan_, {}, totals_, runs_, rows}, earlier, [&] { lock_.renew(); });
}

}  // namespace experiments
