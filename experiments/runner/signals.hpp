// Signals that ask a run to save its work and stop.
#pragma once

#include <optional>
#include <string>

namespace experiments {

/// From now on such a signal is only noted.
void catch_stop_signals();

/// The name of the first that came.
std::optional<std::string> stop_signal();

}  // namespace experiments
