// What a plan says of an ensemble whose samples are Markov chains.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>

#include "animals/chains/driver.hpp"
#include "animals/sampling/heartbeat.hpp"

namespace experiments {

/// With `sweeps`, each row keeps at most this many states of its chain.
inline constexpr std::uint64_t max_stored_states = 4096;
inline constexpr std::uint64_t max_sweeps = 1'000'000'000'000'000;
/// Of one saved chain. It passes through one message between ranks.
inline constexpr std::uint64_t max_state_bytes = 256 << 20;
/// Of each ensemble. So many chains are short, and their ends would only fill the disk.
inline constexpr std::uint64_t max_saved_ends = 1 << 16;
/// A block takes no further chain once its saved ones come to this.
inline constexpr std::uint64_t max_saved_bytes_in_block = 64 << 20;

struct ChainPlan {
  animals::ChainSchedule schedule;
  double measuring_share = 0;     ///< the part of a chain's work that its measurements take
  std::uint64_t state_bytes = 0;  ///< roughly, if it is known without running a chain
  std::function<std::unique_ptr<animals::MarkovChain>(std::uint64_t seed, animals::Heartbeat)> make;
  /// Optional: turns the chain of another ensemble of the plan to this one.
  std::function<void(animals::MarkovChain&)> retarget;

  /// The part of its work that a chain has done after so many steps.
  [[nodiscard]] double share_after(std::uint64_t steps) const {
    const auto share_from = [&](std::uint64_t first) {
      const std::uint64_t all = std::max<std::uint64_t>(schedule.steps() - first, 1);
      return static_cast<double>(steps - std::min(steps, first)) / static_cast<double>(all);
    };
    return (1 - measuring_share) * share_from(0) + measuring_share * share_from(schedule.burn_in);
  }
};

}  // namespace experiments
