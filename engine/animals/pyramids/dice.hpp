// The name of this header up to version 1.2.
#pragma once

#include "animals/pyramids/chain_rng.hpp"
