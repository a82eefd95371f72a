#include "plugins/python_host.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <system_error>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/version.hpp"

namespace experiments {
namespace {

/// Raise it with any change to the messages.
constexpr auto protocol = "2";

/// Without the package, it must answer the first request by itself.
constexpr auto python_start = R"(
import os, struct, sys
sys.path = [folder for folder in sys.path if folder]
for name in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[name + "_NUM_THREADS"] = "1"
try:
    from directed_animals.plugins.host import serve
except Exception as error:
    text = str(error).encode()
    os.write(int(sys.argv[1]), struct.pack("<QQ", 1, len(text)) + text)
else:
    serve(int(sys.argv[1]))
)";

std::vector<std::string> pythons_to_try() {
  if (const auto chosen = environment("ANIMALS_PYTHON")) return {*chosen};
  std::vector<std::string> pythons{"python3"};
  std::error_code
      absent;  // in a conda environment that is not active, there is one beside the program
  const Path beside_program =
      std::filesystem::read_symlink("/proc/self/exe", absent).replace_filename("python3");
  if (std::filesystem::exists(beside_program, absent)) pythons.push_back(beside_program);
  return pythons;
}

}  // namespace

PythonHost::PythonHost(const Path& file) {
  std::vector<std::string> faults;
  for (const std::string& python : pythons_to_try()) {
    const std::string fault = start(python);
    if (fault.empty()) return;
    faults.push_back(fmt::format("{}: {}", python, fault));
    end();
  }
  refuse(
      "the plug-in {} needs Python 3.10 or later with the package directed_animals {} ({}). "
      "Install it with `pip install ./analysis/python` in the project's folder, or set "
      "ANIMALS_PYTHON to a Python that has it",
      file.string(), version, fmt::join(faults, "; "));
}

std::string PythonHost::start(const std::string& python) {
  channel_ = Channel();
  {
    const Descriptor far_end = channel_.take_far_end();
    const int its_number = far_end.number() == 3 ? 4 : 3;  // a copy to another number stays open
    const std::string argument = std::to_string(its_number);
    const std::array<const char*, 6> words{python.c_str(),   "-u",   "-c", python_start,
                                           argument.c_str(), nullptr};

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, far_end.number(), its_number);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);  // that is for results

    // Terminals and batch systems signal every process of a job, and stopping is up to this one.
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

    const int error = posix_spawnp(&process_, python.c_str(), &files, &attributes,
                                   const_cast<char**>(words.data()), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) {
      process_ = 0;
      return std::generic_category().message(error);
    }
  }
  return ask({"greet", protocol}).front();
}

Words PythonHost::ask(const Words& request, std::span<const int> attached) {
  const std::scoped_lock lock(mutex_);
  auto answer = channel_.ask(request, {}, attached);
  return answer ? std::move(*answer) : Words{end()};
}

std::string PythonHost::end() {
  if (process_ == 0) return "Python has ended";
  int status = 0;
  ::kill(process_, SIGKILL);  // its workers go with it
  ::waitpid(std::exchange(process_, 0), &status, 0);
  return describe_end(status);
}

std::string describe_end(int status) {
  if (!WIFSIGNALED(status))
    return fmt::format("Python ended with the status {}", WEXITSTATUS(status));
  return fmt::format("Python crashed with signal {} ({}){}", WTERMSIG(status),
                     ::strsignal(WTERMSIG(status)),  // NOLINT(concurrency-mt-unsafe)
                     WTERMSIG(status) == SIGKILL ? ", perhaps for want of memory" : "");
}

}  // namespace experiments
