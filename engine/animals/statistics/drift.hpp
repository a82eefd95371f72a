// Whether Markov chains have forgotten their start by the end of their burn-in.
//
// Each chain gives the means of some quantities over each of a few stages of its burn-in. At
// equilibrium all stages have the same expectation. The chains are independent, so the difference
// between two stages has an honest error, however slow each chain is.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "animals/statistics/moments.hpp"

namespace animals {

inline constexpr std::size_t stage_count = 5;
/// The stages lie between these sixteenths of the burn-in.
inline constexpr std::array<std::uint64_t, stage_count + 1> stage_bounds{1, 2, 4, 8, 12, 16};

/// A moment of the burn-in at which the quantities are observed. A stage has at most 16.
struct WatchPoint {
  std::uint64_t step = 0;
  std::size_t stage = 0;
  std::uint64_t points_in_stage = 1;

  /// `means` has the stages of the first quantity, then those of the next, and so on.
  void add(const std::vector<double>& quantities, std::vector<double>& means) const;
};

/// In order. The last is at the end of the burn-in.
std::vector<WatchPoint> watch_points(std::uint64_t burn_in);

/// The means in the stages, for a chain that is no MarkovChain. `advance` makes some number of
/// steps, and `observe` gives the quantities.
std::vector<double> watch_burn_in(std::uint64_t steps,
                                  const std::function<void(std::uint64_t)>& advance,
                                  const std::function<std::vector<double>()>& observe);

/// From the moments of many chains' stages: the change in one quantity that shows them to be
/// drifting still, if any does. The quantity comes in steps of `resolution`, which may be 0.
std::optional<Estimate> find_drift(const Moments& stages, std::size_t quantity, double resolution);

}  // namespace animals
