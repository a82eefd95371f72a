// Progress: a bar on a terminal, a plain line now and then in a log, or events for a program.
#pragma once

#include <string>

#include "framework/base/environment.hpp"
#include "framework/terminal/reports.hpp"

namespace experiments {

class ProgressDisplay {
 public:
  /// `start` is where this run took over.
  ProgressDisplay(const JobProgress& start, std::string work_unit, bool as_events);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  /// Wipes the bar.
  ~ProgressDisplay();

  [[nodiscard]] bool is_due() const { return watch_.seconds() >= next_time_; }
  void show(const JobProgress& now);

 private:
  enum class Audience : std::uint8_t { terminal, log, program };

  JobProgress start_;
  std::string work_unit_;
  Audience audience_;
  Stopwatch watch_;
  double next_time_;
  double last_cost_ = 0;
  double reported_at_ = 0;  // when that last changed
};

}  // namespace experiments
