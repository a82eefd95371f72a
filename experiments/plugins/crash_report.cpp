#include "plugins/crash_report.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <vector>

#include "framework/base/errors.hpp"

namespace experiments {
namespace {

constexpr std::array<std::pair<int, std::string_view>, 6> fatal_signals{{{SIGSEGV, "SIGSEGV"},
                                                                         {SIGBUS, "SIGBUS"},
                                                                         {SIGFPE, "SIGFPE"},
                                                                         {SIGILL, "SIGILL"},
                                                                         {SIGTRAP, "SIGTRAP"},
                                                                         {SIGABRT, "SIGABRT"}}};

// A handler has no other way to listen.
thread_local const InPlugin* running = nullptr;
std::array<struct sigaction, fatal_signals.size()> earlier_handlers;
std::atomic<bool> is_reporting_crashes = false;
std::atomic<bool> has_crashed = false;

[[noreturn]] void end_with_report(std::string_view cause) {
  if (has_crashed.exchange(true)) {
    for (;;) ::pause();  // another thread is saying so
  }
  std::array<char, 2048> line{};  // nothing here may allocate
  const std::size_t room = line.size() - 1;
  char* const end =
      running->index
          ? fmt::format_to_n(
                line.data(), room,
                "error: {} crashed on sample {} of {}: {}. The work of the last checkpoint is kept",
                running->title, *running->index, running->context, cause)
                .out
          : fmt::format_to_n(line.data(), room, "error: {} crashed while it was loaded: {}",
                             running->title, cause)
                .out;
  *end = '\n';
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, line.data(), end + 1 - line.data());
  ::_exit(exit_status::failed);
}

void handle_fatal(int signal) {
  for (std::size_t i = 0; i < fatal_signals.size(); ++i) {
    if (fatal_signals[i].first != signal) continue;
    if (running != nullptr) end_with_report(fatal_signals[i].second);
    sigaction(signal, &earlier_handlers[i], nullptr);
    static_cast<void>(std::raise(signal));
  }
}

/// For the handler, when the plug-in has used up the thread's own.
class SpareStack {
 public:
  SpareStack() {
    if (stack_t present{}; sigaltstack(nullptr, &present) != 0 || present.ss_flags != SS_DISABLE)
      return;
    memory_.resize(1 << 16);
    const stack_t spare{.ss_sp = memory_.data(), .ss_size = memory_.size()};
    sigaltstack(&spare, nullptr);
  }
  SpareStack(const SpareStack&) = delete;
  SpareStack& operator=(const SpareStack&) = delete;
  ~SpareStack() {
    const stack_t none{.ss_flags = SS_DISABLE};
    if (!memory_.empty()) sigaltstack(&none, nullptr);
  }

 private:
  std::vector<char> memory_;
};

}  // namespace

void report_crashes() {
  if (is_reporting_crashes.exchange(true)) return;
  struct sigaction action {};
  action.sa_handler = handle_fatal;
  action.sa_flags = SA_ONSTACK;
  for (std::size_t i = 0; i < fatal_signals.size(); ++i)
    sigaction(fatal_signals[i].first, &action, &earlier_handlers[i]);
  static_cast<void>(std::atexit([] {
    if (running != nullptr) end_with_report("it called exit()");
  }));
}

InPlugin::InPlugin(std::string_view function_title, std::optional<std::uint64_t> sample,
                   std::string_view of)
    : title(function_title), index(sample), context(of) {
  if (is_reporting_crashes.load(std::memory_order_relaxed)) thread_local const SpareStack stack;
  running = this;
}

InPlugin::~InPlugin() { running = nullptr; }

}  // namespace experiments
