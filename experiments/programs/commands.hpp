// The commands of the program `animals`. Each adds itself, with its options and its action.
#pragma once

#include "animals/series/series.hpp"
#include "programs/command_line.hpp"

namespace experiments {

void add_status_command(CLI::App& app);
void add_config_command(CLI::App& app);
void add_merge_command(CLI::App& app);
void add_snapshot_command(CLI::App& app);
void add_unlock_command(CLI::App& app);
void add_draw_command(CLI::App& app);
void add_count_command(CLI::App& app);
void add_gas_command(CLI::App& app);
void add_cylinder_command(CLI::App& app);
void add_heap_command(CLI::App& app);

/// As CSV on stdout: each power from `first` up, and its coefficient.
void print_series(std::string_view header, const animals::Series& series, std::size_t first);

}  // namespace experiments
