// Whether Markov chains have equilibrated. docs/diagnostics.md has the tests and their rates.
#pragma once

#include <string_view>
#include <vector>

#include "framework/plan/accumulator.hpp"
#include "framework/plan/warning.hpp"

namespace experiments {

/// Of a drift during the burn-in. With `sweeps`, also of a later drift, of two starts that differ,
/// and of chains that are short against their autocorrelation time.
std::vector<Warning> warnings_about_chains(const Plan& plan, const EnsemblePlan& ensemble,
                                           const Accumulator& accumulator);

/// False for the samples of a version with other stages of the burn-in.
bool can_judge_stages(const Plan& plan);

/// That the chains have not equilibrated, as the `sign` shows, with a longer burn-in to try.
Warning short_burn_in(std::string_view sign, double burn_in);

}  // namespace experiments
