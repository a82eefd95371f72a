// The names by which kinds that were written for releases up to 1.2 know a measurer.
#pragma once

#include "framework/plan/measurer.hpp"

namespace experiments {

using Instrument = Measurer;
using Readings = Measurements;
using ProfileReadings = ProfileMeasurements;

}  // namespace experiments
