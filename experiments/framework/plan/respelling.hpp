// A real label that a program computed, such as 0.30000000000000004, is the one that a user types
// as 0.3. Its exact bits key its random streams, so a job keeps the one that it began with.
#pragma once

#include "framework/plan/plan.hpp"

namespace experiments {

/// The `wanted` plan, with the stored value in the place of each label that only rounding tells
/// from it.
Plan with_labels_of(const Plan& stored, Plan wanted);

}  // namespace experiments
