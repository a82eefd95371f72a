// Progress on stderr: a bar on a terminal, and in a log a plain line now and then.
#pragma once

#include <string>

#include "base/environment.hpp"
#include "runner/reports.hpp"

namespace experiments {

class Progress {
 public:
  /// `start` is where this run took over.
  Progress(const Standing& start, std::string work_unit);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  /// Wipes the bar.
  ~Progress();

  [[nodiscard]] bool is_due() const { return watch_.seconds() >= next_time_; }
  void show(const Standing& now);

 private:
  Standing start_;
  std::string work_unit_;
  bool is_terminal_;
  Stopwatch watch_;
  double next_time_;
};

}  // namespace experiments
