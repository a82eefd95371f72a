// `experiment: NAME`, where NAME is a plug-in's function of a random stream and some parameters.
#pragma once

#include "framework/plan/kind.hpp"

namespace experiments {

Kind custom_kind(const PluginFunction& function);

}  // namespace experiments
