#include "framework/job/unlock.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>

#include "framework/job/stored_job.hpp"

namespace experiments {

bool unlock_result(const Path& path) {
  if (!std::filesystem::is_regular_file(path)) refuse("there is no file {}", path.string());
  const Path target = link_target(path);
  if (!hdf5::is_marked_open(target)) return false;
  expect_replaceable(path);
  Lock lock(target);
  const File file(target, O_RDONLY);
  if (::flock(file.descriptor(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    refuse("a running program still has {} open for writing; close it there", path.string());

  const Draft draft(target);
  std::filesystem::copy_file(target, draft.path(),
                             std::filesystem::copy_options::overwrite_existing);
  std::filesystem::permissions(draft.path(), std::filesystem::perms::owner_write,
                               std::filesystem::perm_options::add);
  try {
    hdf5::unmark(draft.path());
    static_cast<void>(StoredJob(ResultFile(draft.path())));
  } catch (const std::runtime_error& error) {
    refuse("{} was left damaged, and stays as it is: {}", path.string(), error.what());
  }
  draft.publish([&] { lock.renew(); });
  return true;
}

}  // namespace experiments
