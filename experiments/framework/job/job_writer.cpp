#include "framework/job/job_writer.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"

namespace experiments {
namespace {

/// Rows leave memory when they come to this much, whether or not a checkpoint is due.
constexpr std::size_t max_unsaved_bytes = 4 << 20;

/// Fifteen digits come through R, spreadsheets and whatever else takes a number for a double.
constexpr std::uint64_t drawn_seeds = 1'000'000'000'000'000;

}  // namespace

JobWriter::JobWriter(const Path& file, const Plan& plan, const Shard& shard, bool overwrite)
    : checkpoint_path_(beside(file, checkpoint_suffix)),
      lock_(file),
      job_(file, plan, shard, overwrite, O_RDWR),
      overwrites_(overwrite) {
  if (job_.result) earlier_.emplace(job_.result);
  if (!job_.is_published()) expect_replaceable(file);
  job_.print_warnings();
  if (!job_.plan.seed) job_.plan.seed = random_from_system() % drawn_seeds;
}

void JobWriter::begin() {
  if (job_.checkpoint) {
    const auto [inside, at_end] = job_.checkpoint->damage();
    if (inside + at_end > 0) {
      warn(
          fmt::format("{} of {} are damaged or cut short; that part of the work will be done again",
                      counted(inside + at_end, "byte"), checkpoint_path_.string()));
    }
  } else {
    job_.checkpoint.emplace(checkpoint_path_, O_RDWR | O_CREAT | O_TRUNC);
    job_.checkpoint->records().file().take_access_of(lock_.output(), S_IRUSR | S_IWUSR);
  }
  if (job_.changes_length()) {
    Timings of_other_length = job_.checkpoint->timings();
    for (auto& [ensemble, timing] : of_other_length) timing = {};
    job_.checkpoint->append(of_other_length);
  }
  if (job_.plan.has_chains()) {
    if (!job_.chains) job_.chains.emplace(lock_.output(), job_.plan, job_.shard);
    job_.chains->begin();
  }
  job_.checkpoint->declare(job_.plan, job_.shard);
  job_.checkpoint->records().file().sync();
  sync_folder_of(checkpoint_path_);
}

void JobWriter::add(MeasuredBlock measured) {
  RunningTotal& total = job_.totals.at(measured.ensemble);
  total.timing.add(measured.timing);
  if (job_.chains) add_chains(measured);
  measured.chains.clear();
  if (measured.ranges.empty()) return;
  if (!total.add(measured.ranges, measured.accumulator))
    throw std::logic_error("a sample was delivered twice");
  for (const std::string& column : measured.columns) unsaved_bytes_ += column.size();
  if (const auto earlier = unsaved_.find(measured.ensemble); earlier != unsaved_.end()) {
    earlier->second.append(measured);
  } else {
    unsaved_.emplace(measured.ensemble, std::move(measured));
  }
  if (unsaved_bytes_ >= max_unsaved_bytes) flush();
}

void JobWriter::add_chains(const MeasuredBlock& measured) {
  const EnsemblePlan& ensemble = job_.plan.ensembles[measured.ensemble];
  if (!measured.chains.empty() && !job_.checkpoint->records().file().is_in_place())
    keep_checkpoint_in_place();  // and the folder
  for (const SavedChain& chain : measured.chains) {
    job_.chains->save(measured.ensemble, chain);
    if (chain.sample < measured.left.first) continue;
    job_.totals[measured.ensemble].under_way[chain.sample] =
        ensemble.chain->share_after(chain.steps);
    job_.checkpoint->note_saved_chain(ensemble.path, chain.sample);
  }
}

std::vector<SavedChain> JobWriter::saved_chains(std::size_t ensemble, Range& samples) {
  return job_.chains ? job_.chains->load(ensemble, samples) : std::vector<SavedChain>();
}

void JobWriter::secure_chains() {
  if (!job_.chains) return;
  if (job_.plan.sweeps == 0 && !unsaved_.empty()) {  // the store has no ends of these chains
    flush();
    job_.checkpoint->records().file().sync();
  }
  check_files();
  job_.chains->tidy();
}

void JobWriter::check_files() {
  keep_checkpoint_in_place();
  if (job_.chains) job_.chains->sync();
  if (earlier_) earlier_->keep_in_place();
}

void JobWriter::keep_checkpoint_in_place() {
  const Path folder = lock_.output().parent_path();
  if (!folder.empty() && std::filesystem::create_directories(folder)) {
    warn(fmt::format("the folder {} was removed or renamed during the run, and has been made again",
                     folder.string()));
  }
  lock_.renew();
  job_.checkpoint->records().keep_in_place();
}

void JobWriter::flush() {
  keep_checkpoint_in_place();
  Timings timings;
  for (; !unsaved_.empty(); unsaved_.erase(unsaved_.begin())) {
    const auto& [ensemble, measured] = *unsaved_.begin();
    job_.checkpoint->append(job_.plan, measured);
    if (job_.chains && job_.plan.sweeps == 0) {  // they cannot be made longer
      for (const Range range : measured.ranges) job_.chains->forget(ensemble, range);
    }
    timings[job_.plan.ensembles[ensemble].path] = job_.totals[ensemble].timing;
  }
  unsaved_bytes_ = 0;
  if (!timings.empty()) job_.checkpoint->append(timings);
}

void JobWriter::save(const Run& run) {
  flush();
  job_.checkpoint->append(run);
  job_.checkpoint->records().file().sync();
  record_run(job_.runs, run);
  check_files();
}

void JobWriter::publish() {
  check_files();
  if (job_.chains) job_.chains->close();
  if (job_.plan.keeps_rows) job_.checkpoint->records().verify();
  const auto confirm = [&] {
    lock_.renew();
    const Path& output = lock_.output();
    if (earlier_ || overwrites_ || !std::filesystem::exists(output)) return;
    warn(fmt::format("another {} appeared during the run, and is kept as {}", output.string(),
                     keep_aside(output).string()));
  };
  write_result(
      lock_.output(),
      {job_.plan, job_.shard, job_.totals, job_.runs, std::bind_front(&StoredJob::rows, &job_)},
      job_.result, confirm);
  remove_checkpoint();
}

void JobWriter::remove_checkpoint() const {
  if (job_.checkpoint) std::filesystem::remove(checkpoint_path_);
}

}  // namespace experiments
