// The name of this header up to version 1.2.
#pragma once

#include "animals/sampling/plain_lane.hpp"
