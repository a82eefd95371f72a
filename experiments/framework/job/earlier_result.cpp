#include "framework/job/earlier_result.hpp"

#include <fcntl.h>

namespace experiments {

EarlierResult::EarlierResult(std::optional<ResultFile>& result)
    : result_(result),
      path_(result.value().path()),
      config_(result->plan().config()),
      shard_(result->shard().name()),
      file_(std::in_place, path_, O_RDONLY),
      modified_(std::filesystem::last_write_time(path_)) {}

void EarlierResult::keep_in_place() {
  namespace fs = std::filesystem;
  if (file_->is_in_place() && fs::last_write_time(path_) == modified_) return;
  if (fs::exists(path_) && hdf5::is_marked_open(path_)) return;  // it is judged once it is closed
  result_.reset();  // or HDF5 would answer from what it remembers of the file
  if (!file_->is_in_place() && !is_readable_and_the_same()) file_->restore();
  if (!is_readable_and_the_same()) {
    fail("{} was cut short or changed during the run that extends it, so its samples are lost",
         path_.string());
  }
  modified_ = fs::last_write_time(path_);
  file_.emplace(path_, O_RDONLY);
  result_.emplace(path_);
}

bool EarlierResult::is_readable_and_the_same() const try {
  const ResultFile found(path_);
  return found.plan().config() == config_ && found.shard().name() == shard_;
} catch (const UsageError&) {
  return false;
}

}  // namespace experiments
