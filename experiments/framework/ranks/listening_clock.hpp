// The clock by which a rank judges that another has fallen silent.
#pragma once

#include <algorithm>
#include <utility>

#include "framework/base/environment.hpp"

namespace experiments {

/// Seconds for which this rank has been listening. A rank that was itself suspended cannot tell who
/// was silent, so the time between two readings counts for at most a quarter of the timeout.
class ListeningClock {
 public:
  explicit ListeningClock(double timeout) : longest_step_(timeout / 4) {}

  double now() {
    seconds_ += std::min(since_read_.seconds(), longest_step_);
    since_read_ = {};
    return seconds_;
  }

 private:
  double longest_step_;
  double seconds_ = 0;
  Stopwatch since_read_;
};

}  // namespace experiments
