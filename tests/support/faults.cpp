// Preloaded into a program under test, this makes its file system misbehave.
//
//   FAULT_NO_LOCKS       every lock fails: 1 as on Lustre without flock, 2 as on NFS without lockd
//   FAULT_DISK_BYTES=N   the disk is full once N bytes are written
//   FAULT_KILL_AT=N      SIGKILL comes at the Nth change to a file, halfway through it if a write
//   FAULT_HANG_AT=N      that change never returns, as when a file server has gone
//   FAULT_STOP_AT=N      SIGSTOP comes at that change
//   FAULT_PURGES=N       the first N files that are renamed are removed straight afterwards
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/types.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>

namespace {

long setting(const char* name) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value != nullptr ? std::atol(value) : -1;
}

template <class Result, class... Arguments>
Result call_real(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

bool is_time_to_die() {
  static std::atomic<long> changes;
  const long change = ++changes;
  if (change == setting("FAULT_STOP_AT")) raise(SIGSTOP);
  while (change == setting("FAULT_HANG_AT")) pause();
  return change == setting("FAULT_KILL_AT");
}

int fail_with(int cause) {
  errno = cause;
  return -1;
}

}  // namespace

// Each takes the name of a C function by a label, so that it need not match that one's declaration.
ssize_t faulty_pwrite(int file, const void* bytes, size_t count, off_t offset) asm("pwrite");
ssize_t faulty_pwrite64(int file, const void* bytes, size_t count, off_t offset) asm("pwrite64");
int faulty_rename(const char* from, const char* to) asm("rename");
int faulty_remove(const char* path) asm("remove");
int faulty_fcntl(int file, int command, void* argument) asm("fcntl");
int faulty_flock(int file, int operation) asm("flock");

ssize_t faulty_pwrite(int file, const void* bytes, size_t count, off_t offset) {
  static std::atomic<long> written;
  if (const long room = setting("FAULT_DISK_BYTES");
      room >= 0 && (written += static_cast<long>(count)) > room)
    return fail_with(ENOSPC);
  const bool dies = is_time_to_die();
  const auto result = call_real<ssize_t>("pwrite", file, bytes, dies ? count / 2 : count, offset);
  return dies ? raise(SIGKILL) : result;
}

ssize_t faulty_pwrite64(int file, const void* bytes, size_t count, off_t offset) {
  return faulty_pwrite(file, bytes, count, offset);
}

int faulty_rename(const char* from, const char* to) {
  static std::atomic<long> renamed;
  const int status = is_time_to_die() ? raise(SIGKILL) : call_real<int>("rename", from, to);
  if (++renamed <= setting("FAULT_PURGES")) unlink(to);
  return status;
}

int faulty_remove(const char* path) {
  return is_time_to_die() ? raise(SIGKILL) : call_real<int>("remove", path);
}

int faulty_fcntl(int file, int command, void* argument) {
  if (setting("FAULT_NO_LOCKS") > 0 && (command == F_OFD_SETLK || command == F_OFD_GETLK))
    return fail_with(ENOLCK);
  return call_real<int>("fcntl", file, command, argument);
}

int faulty_flock(int file, int operation) {
  if (const long sort = setting("FAULT_NO_LOCKS"); sort > 0)
    return fail_with(sort == 1 ? ENOSYS : ENOLCK);
  return call_real<int>("flock", file, operation);
}
