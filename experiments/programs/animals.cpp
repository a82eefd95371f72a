// animals COMMAND ...
#include "programs/commands.hpp"

int main(int argc, char** argv) {
  CLI::App app("Tools for directed animals, and for the results of run_experiment.", "animals");
  app.require_subcommand(1);
  experiments::add_status_command(app);
  experiments::add_config_command(app);
  experiments::add_merge_command(app);
  experiments::add_snapshot_command(app);
  experiments::add_unlock_command(app);
  experiments::add_draw_command(app);
  experiments::add_count_command(app);
  experiments::add_gas_command(app);
  experiments::add_cylinder_command(app);
  experiments::add_heap_command(app);
  return experiments::run_program(app, argc, argv, [] { return experiments::exit_status::done; });
}
