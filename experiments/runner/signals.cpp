#include "runner/signals.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <utility>

namespace experiments {
namespace {

constexpr std::array<std::pair<int, const char*>, 5> stop_signals{{{SIGINT, "SIGINT"},
                                                                   {SIGTERM, "SIGTERM"},
                                                                   {SIGUSR1, "SIGUSR1"},
                                                                   {SIGHUP, "SIGHUP"},
                                                                   {SIGXCPU, "SIGXCPU"}}};

std::atomic<int> received_signal = 0;  // a handler has no other way to speak

void note_signal(int signal) {
  int none = 0;
  received_signal.compare_exchange_strong(none, signal);
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const auto& [signal, name] : stop_signals) {
    struct sigaction before {};
    sigaction(signal, nullptr, &before);
    if (signal != SIGHUP || before.sa_handler != SIG_IGN)
      sigaction(signal, &action, nullptr);  // nohup stands
  }
  action.sa_handler = SIG_IGN;
  sigaction(SIGPIPE, &action, nullptr);  // the reader of a log may go first
}

std::optional<std::string> stop_signal() {
  for (const auto& [signal, name] : stop_signals) {
    if (signal == received_signal) return name;
  }
  return std::nullopt;
}

}  // namespace experiments
