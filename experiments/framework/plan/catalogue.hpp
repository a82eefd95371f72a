// All that the framework asks of the program that uses it. kinds/catalogue.cpp answers.
#pragma once

#include <string>
#include <vector>

#include "framework/plan/kind.hpp"

namespace experiments {

/// The kinds of experiment: those that are built in, the default first, and then those of plug-ins.
std::vector<Kind> all_kinds(const PluginRecord& plugins = {});

/// Runs these files, and gives all the functions that they offer. Refuses a clash of names.
PluginRecord load_plugins(std::span<const Path> files);

/// Of the interpreter and the libraries that a plug-in runs on.
std::string versions_under(Plugin& plugin);

/// The name of the SIMD code that the measurers run. Refuses if the user's choice is not there.
std::string instruction_set();

/// True if the scalar is known to be the same in every sample. kinds/constants.cpp answers.
bool is_known_constant(const Plan& plan, const EnsemblePlan& ensemble, const Scalar& scalar);

/// Sentences that say why some of the plan's means have no error, and what would vary instead.
std::vector<std::string> explain_constants(const Plan& plan);

}  // namespace experiments
