#include "framework/job/lock.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <fstream>
#include <mutex>
#include <sstream>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"

namespace experiments {
namespace {

using namespace std::chrono_literals;

/// The line in a lock file: host, process, a random token, and a count of beats.
struct LockOwner {
  std::string line;
  std::string host;
  int process = 0;

  explicit LockOwner(const Path& path) {
    std::getline(std::ifstream(path), line);  // opened anew, so that NFS shows it afresh
    std::istringstream(line) >> host >> process;
  }
  [[nodiscard]] bool is_local() const { return host == host_name(); }
  [[nodiscard]] bool has_died() const {
    return is_local() && process > 0 && ::kill(process, 0) != 0 && errno == ESRCH;
  }
  [[nodiscard]] std::string who() const {
    return process > 0 ? fmt::format("process {} on {}", process, host) : "just starting";
  }
};

enum class LockState : std::uint8_t { free, held, unsupported };

/// `command` is F_OFD_SETLK to take the system's lock, or F_OFD_GETLK only to ask.
LockState system_lock(const File& file, int command) {
  struct flock request {};
  request.l_type = F_WRLCK;
  if (::fcntl(file.descriptor(), command, &request) != 0)
    return errno == EAGAIN || errno == EACCES ? LockState::held : LockState::unsupported;
  return command == F_OFD_GETLK && request.l_type != F_UNLCK ? LockState::held : LockState::free;
}

[[noreturn]] void report_owner(const Path& path) {
  fail("another job ({}) is writing {}; wait for it, or choose another output",
       LockOwner(path).who(), Path(path).replace_extension().string());
}

void expect_silence(const Path& path, const LockOwner& owner, std::chrono::milliseconds patience) {
  note(fmt::format("{} was left by {}; waiting up to {} s to see whether that job is alive",
                   path.string(), owner.who(), patience / 1s));
  for (auto waited = 0ms; waited < patience; waited += 50ms) {
    std::this_thread::sleep_for(50ms);
    if (LockOwner(path).line != owner.line) report_owner(path);
  }
}

}  // namespace

Lock::Lock(const Path& output, std::chrono::milliseconds patience)
    : output_(output),
      path_(beside(output, lock_suffix)),
      patience_(patience),
      signature_(fmt::format("{} {} {:016x} ", host_name(), ::getpid(), random_from_system())) {
  // A job that was killed a moment ago may not have let go yet.
  for (const Stopwatch watch; !try_to_take(); std::this_thread::sleep_for(50ms)) {
    if (watch.seconds() > 0.5) report_owner(path_);
  }
  start_heartbeat();
}

void Lock::start_heartbeat() {
  heartbeat_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock guard(mutex);
    std::condition_variable_any alarm;
    while (!alarm.wait_for(guard, stop, patience_ / 6, [&] { return stop.stop_requested(); })) {
      try {
        if (is_ours()) beat();
      } catch (const std::system_error&) {
        // A missed beat is harmless, and the job will meet a lasting fault itself.
      }
    }
  });
}

bool Lock::try_to_take() {
  bool is_new = true;
  try {
    file_.emplace(path_, O_RDWR | O_CREAT | O_EXCL);
  } catch (const std::system_error& error) {
    // This is the first file that a job creates, so it finds what permissions do not tell.
    if (error.code() != std::errc::file_exists) refuse("cannot write the output: {}", error.what());
    file_.emplace(path_, O_RDWR | O_CREAT);
    is_new = false;
  }
  const LockState state = system_lock(*file_, F_OFD_SETLK);
  if (state == LockState::held || !file_->is_at(path_)) return false;

  const LockOwner owner(path_);
  const bool is_surely_free =
      is_new || (state == LockState::free && (owner.is_local() || owner.process == 0));
  if (!is_surely_free && !owner.has_died()) expect_silence(path_, owner, patience_);
  file_->truncate(0);
  beat();
  // Of several jobs that take over at once, the last to write has it.
  if (!is_surely_free) std::this_thread::sleep_for(patience_ / 100);
  return is_ours();
}

void Lock::release() {
  heartbeat_ = {};
  if (is_ours()) ::unlink(path_.c_str());
}

void Lock::renew() {
  if (is_ours() && file_ && file_->is_in_place()) return;
  const LockOwner owner(path_);
  bool is_taken = !owner.line.empty() && !owner.line.starts_with(signature_);
  if (!is_taken) {
    heartbeat_ = {};
    file_.emplace(path_, O_RDWR | O_CREAT);
    is_taken = system_lock(*file_, F_OFD_SETLK) == LockState::held;
  }
  if (is_taken) fail("another job ({}) has taken over {}", owner.who(), path_.string());
  beat();
  start_heartbeat();
}

bool Lock::is_ours() const { return LockOwner(path_).line.starts_with(signature_); }

void Lock::beat() {
  file_->write(0, fmt::format("{}{}\n", signature_, ++beats_));
  file_->sync();
}

std::optional<std::string> Lock::holder(const Path& output) try {
  const Path path = beside(output, lock_suffix);
  const LockState state = system_lock(File(path, O_RDONLY), F_OFD_GETLK);
  const LockOwner owner(path);
  const auto age =
      std::filesystem::file_time_type::clock::now() - std::filesystem::last_write_time(path);
  const bool is_decided = state == LockState::free && owner.is_local();
  if (state == LockState::held || (!is_decided && !owner.has_died() && age < default_patience))
    return owner.who();
  return std::nullopt;
} catch (const std::system_error&) {
  return std::nullopt;  // there is no lock file
}

}  // namespace experiments
