// What `experiment: pyramids` needs beyond uniform chains, when it has a weight.
#pragma once

#include <optional>

#include "framework/plan/kind.hpp"

namespace experiments {

double parse_beta(std::string_view text);

/// It depends on whether there is a weight.
void choose_sampler(const Field& config, Plan& plan);

/// For chains without `sweeps`. From the stages of the burn-in, whose last two quantities are the
/// weight's value and the start.
std::optional<Warning> check_weighted_chains(double burn_in, const animals::Moments& scalars,
                                             const animals::Moments& stages);

}  // namespace experiments
