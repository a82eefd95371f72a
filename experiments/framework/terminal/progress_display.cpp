#include "framework/terminal/progress_display.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <iostream>
#include <utility>

#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"

namespace experiments {
namespace {

void redraw(const std::string& line) {
  static_cast<void>(std::fputs(("\r" + line + "\x1b[K").c_str(), stderr));
}

bool is_at_terminal() { return ::isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb"; }

std::size_t terminal_width() {
  winsize window{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
}

}  // namespace

ProgressDisplay::ProgressDisplay(const JobProgress& start, std::string work_unit, bool as_events)
    : start_(start),
      work_unit_(std::move(work_unit)),
      audience_(as_events          ? Audience::program
                : is_at_terminal() ? Audience::terminal
                                   : Audience::log),
      next_time_(audience_ == Audience::log ? 10 : 0.2) {}

ProgressDisplay::~ProgressDisplay() {
  if (audience_ == Audience::terminal) redraw("");
}

void ProgressDisplay::show(const JobProgress& now) {
  const double seconds = watch_.seconds();
  std::string text = fmt::format("{:5.1f}%", now.percent());
  // Long chains report seldom, and work on in between.
  if (std::exchange(last_cost_, now.cost) != now.cost) reported_at_ = seconds;
  if (now.cost > start_.cost) {
    const double needed =
        reported_at_ * (now.expected_cost - start_.cost) / (now.cost - start_.cost);
    text += fmt::format("  {}{}s/s  {} left", with_prefix((now.work - start_.work) / reported_at_),
                        work_unit_, as_duration(std::max(needed - seconds, 0.0)));
  }
  next_time_ = seconds + 0.2;
  if (audience_ == Audience::program) {
    std::cout << fmt::format(R"({{"percent": {:.2f}, "progress": {}}})", now.percent(),
                             json_text(text))
              << std::endl;
  } else if (audience_ == Audience::terminal) {
    const std::size_t width = terminal_width() - 1;
    const std::size_t length = std::clamp<std::size_t>(width, 48, 88) - 48;
    const auto filled = std::min(
        length, static_cast<std::size_t>(now.percent() / 100 * static_cast<double>(length)));
    redraw(("[" + std::string(filled, '#') + std::string(length - filled, '.') + "] " + text)
               .substr(0, width));
  } else {
    note(fmt::format("{}  after {}", text, as_duration(seconds)));
    next_time_ = seconds + std::min(seconds, 600.0);
  }
}

}  // namespace experiments
