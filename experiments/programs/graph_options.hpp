// The options that name a graph.
#pragma once

#include <optional>
#include <string>

#include "graphs/named_graph.hpp"
#include "programs/command_line.hpp"

namespace experiments {

struct GraphOptions {
  std::string description;
  std::optional<bool> has_header;

  /// Returns --graph itself.
  CLI::Option* add_to(CLI::App& command) {
    CLI::Option* const graph =
        command.add_option("--graph", description,
                           "path:N, cycle:N, complete:N, cube, grid:RxC, or an edge-list file");
    command.add_flag_callback(
        "--header", [this] { has_header = true; }, "The file's first line is a header");
    command.add_flag_callback(
        "--no-header", [this] { has_header = false; }, "The file's first line is an edge");
    return graph->type_name("GRAPH");
  }

  [[nodiscard]] NamedGraph load(bool prefers_numbers = false) const {
    return {description, prefers_numbers, has_header};
  }
};

}  // namespace experiments
