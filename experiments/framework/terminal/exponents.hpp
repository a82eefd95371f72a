// A first answer at the end of a run: how fast the means grow with the size.
#pragma once

#include <string>

#include "framework/plan/accumulator.hpp"

namespace experiments {

/// The local exponents of the plan's `growing` scalars and its plug-ins, between the two largest
/// sizes of each series of sizes, and the command that fits them all. Empty if there is no series.
std::string describe_growth(const Plan& plan, std::span<const RunningTotal> totals,
                            const Path& result);

}  // namespace experiments
