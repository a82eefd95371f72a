#include "storage/ledger.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "base/environment.hpp"
#include "base/errors.hpp"
#include "base/format.hpp"

namespace experiments {
namespace {

/// Rows leave memory when they come to this much, whether or not a checkpoint is due.
constexpr std::size_t max_unsaved_bytes = 4 << 20;

}  // namespace

Ledger::Ledger(const Path& file, const Plan& plan, const Shard& shard, bool overwrite)
    : checkpoint_path_(beside(file, checkpoint_suffix)),
      lock_(file),
      work_(file, plan, shard, overwrite, O_RDWR) {
  if (!work_.plan.seed) work_.plan.seed = random_from_system();
}

void Ledger::begin() {
  if (work_.checkpoint) {
    const auto [inside, at_end] = work_.checkpoint->damage();
    if (inside + at_end > 0) {
      warn(
          fmt::format("{} of {} are damaged or cut short; that part of the work will be done again",
                      counted(inside + at_end, "byte"), checkpoint_path_.string()));
    }
  } else {
    work_.checkpoint.emplace(checkpoint_path_, O_RDWR | O_CREAT | O_TRUNC);
    work_.checkpoint->file().take_access_of(lock_.output(), S_IRUSR | S_IWUSR);
  }
  work_.checkpoint->declare(work_.plan, work_.shard);
  work_.checkpoint->file().sync();
  sync_folder_of(checkpoint_path_);
}

void Ledger::add(Harvest harvest) {
  if (harvest.ranges.empty()) return;
  if (!work_.accounts.at(harvest.ensemble).enter(harvest.ranges, harvest.tally)) {
    throw std::logic_error("a sample was delivered twice");
  }
  for (const std::string& column : harvest.columns) unsaved_bytes_ += column.size();
  if (const auto earlier = unsaved_.find(harvest.ensemble); earlier != unsaved_.end()) {
    earlier->second.append(harvest);
  } else {
    unsaved_.emplace(harvest.ensemble, std::move(harvest));
  }
  if (unsaved_bytes_ >= max_unsaved_bytes) flush();
}

void Ledger::flush() {
  lock_.check();
  for (; !unsaved_.empty(); unsaved_.erase(unsaved_.begin()))
    work_.checkpoint->append(work_.plan, unsaved_.begin()->second);
  unsaved_bytes_ = 0;
}

void Ledger::save(const Run& run) {
  flush();
  work_.checkpoint->append(run);
  work_.checkpoint->file().sync();
  record_run(work_.runs, run);
}

void Ledger::publish() {
  write_result(lock_,
               {work_.plan, work_.shard, work_.accounts, work_.runs,
                std::bind_front(&StoredWork::rows, &work_)},
               work_.result);
  tidy();
}

void Ledger::tidy() const {
  if (work_.checkpoint) std::filesystem::remove(checkpoint_path_);
}

}  // namespace experiments
