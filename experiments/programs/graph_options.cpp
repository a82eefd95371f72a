#include "programs/graph_options.hpp"

#include "framework/config/text.hpp"
#include "framework/config/values.hpp"

namespace experiments {
namespace {

std::vector<std::string> parse_columns(std::string_view text) {
  const std::size_t comma = std::min(text.find(','), text.size());
  const std::string one(trimmed(text.substr(0, comma)));
  const std::string other(trimmed(text.substr(std::min(comma + 1, text.size()))));
  if (one.empty() || other.empty() || one == other || is_digits(one) != is_digits(other))
    refuse("give two numbers or two titles, as in 2,3 or source,target");
  return {one, other};
}

char parse_separator(const std::string& text) {
  if (text == "space") return ' ';
  if (text == "tab" || text == "\\t") return '\t';
  if (text.size() != 1 || text == "\"") refuse("give one character, or 'space' or 'tab'");
  return text[0];
}

}  // namespace

CLI::Option* GraphOptions::add_to(CLI::App& command) {
  using Text = const std::string&;
  CLI::Option* const graph = command.add_option(
      "--graph", description, "path:N, cycle:N, complete:N, cube, grid:RxC, or a file");
  command.add_flag_callback(
      "--header", [this] { hints.has_header = true; }, "The file's first line is a header");
  command.add_flag_callback(
      "--no-header", [this] { hints.has_header = false; }, "The file's first line is an edge");
  add_value(command, "--columns", "A,B",
            "The columns of an edge's ends, by title or by number from 1",
            [this](Text text) { hints.columns = parse_columns(text); });
  add_value(command, "--separator", "CHARACTER",
            "What stands between the file's columns; also space or tab",
            [this](Text text) { hints.separator = parse_separator(text); });
  add_value(command, "--missing", "TEXT", "What stands for an empty cell, such as NA",
            [this](Text text) { hints.missing = text; });
  add_value(command, "--format", "NAME",
            "edges; counted, if a line of counts comes before them; neighbours, if each line has a "
            "vertex and its neighbours; or matrix",
            [this](Text text) {
              const std::vector<std::string> names{"edges", "counted", "neighbours", "matrix"};
              hints.layout = static_cast<Layout>(parse_choice(text, names, "format"));
            });
  return graph->type_name("GRAPH");
}

}  // namespace experiments
