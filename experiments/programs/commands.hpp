// The commands of the program `animals`. Each adds itself, with its options and its action.
#pragma once

#include "programs/command_line.hpp"

namespace experiments {

void add_status_command(CLI::App& app);
void add_merge_command(CLI::App& app);

}  // namespace experiments
