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

/// Takes a chain through `steps` steps. `advance` makes some number of them, and `observe` gives
/// the quantities, at most 16 times in a stage. Returns the stages of the first, then of the next,
/// and so on.
std::vector<double> watch_burn_in(std::uint64_t steps,
                                  const std::function<void(std::uint64_t)>& advance,
                                  const std::function<std::vector<double>()>& observe);

/// From the moments of many chains' stages: the change in one quantity that shows them to be
/// drifting still, if any does. The quantity comes in steps of `resolution`, which may be 0.
std::optional<Estimate> find_drift(const Moments& stages, std::size_t quantity, double resolution);

}  // namespace animals
