// The stripes of versions 1.0 and 1.1, whose files do not record them.
#pragma once

#include <array>
#include <optional>

#include "framework/plan/shard.hpp"

namespace experiments::released {

/// Those of version 1.0, and those of 1.1.
using StripesByRelease = std::array<Stripes, 2>;

/// None if neither version could run the ensemble.
std::optional<StripesByRelease> stripes_of(const Plan& plan, const EnsemblePlan& ensemble,
                                           const Shard& shard);

/// True if the two versions cut this ensemble into different stripes.
bool stripes_differ(const Plan& plan, const EnsemblePlan& ensemble);

/// True if either version gave the shard so many samples of the ensemble.
bool is_share_of_a_release(const Plan& plan, const EnsemblePlan& ensemble, const Shard& shard,
                           std::uint64_t samples);

}  // namespace experiments::released
