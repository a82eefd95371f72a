#include "tools/graphs/graph_file.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "framework/config/text.hpp"
#include "tools/graphs/adjacency.hpp"
#include "tools/graphs/edge_list.hpp"
#include "tools/graphs/numbered_forms.hpp"

namespace experiments {
namespace {

using Signature = std::pair<std::string_view, std::string_view>;

[[noreturn]] void refuse_form(std::string_view name, std::string_view form) {
  refuse(
      "{} looks like {}, which is not read here; save it as an edge list, with two names a line, "
      "or pass --format edges if it is one",
      name, form);
}

void refuse_binary_forms(std::string_view bytes, const std::string& name) {
  constexpr std::array<Signature, 5> signatures{{{"PK\3\4", "a spreadsheet or a zip archive"},
                                                 {"\xd0\xcf\x11\xe0", "a spreadsheet"},
                                                 {"\x1f\x8b", "a gzip archive"},
                                                 {"\x93NUMPY", "a NumPy array"},
                                                 {"\x80\4", "a Python pickle"}}};
  for (const auto& [start, form] : signatures) {
    if (bytes.starts_with(start))
      refuse("{} is {}; save the graph as plain text, such as CSV", name, form);
  }
}

/// By how one of the first lines begins, in lower case and without its spaces.
void refuse_other_forms(const Lines& lines) {
  constexpr std::array<Signature, 19> signatures{{{"<?xml", "GraphML or GEXF"},
                                                  {"<graphml", "GraphML"},
                                                  {"<gexf", "GEXF"},
                                                  {"*vertices", "Pajek's format"},
                                                  {"*network", "Pajek's format"},
                                                  {"*nodedata", "VNA"},
                                                  {"nodedef>", "GDF"},
                                                  {"graph[", "GML"},
                                                  {"node[", "GML or Graphviz's DOT"},
                                                  {"dln=", "UCINET's DL"},
                                                  {"leda.graph", "LEDA's format"},
                                                  {">>graph6", "graph6"},
                                                  {">>sparse6", "sparse6"},
                                                  {"{", "JSON, or a Python or Mathematica value"},
                                                  {"[[", "a list of lists"},
                                                  {"[{", "JSON"},
                                                  {"[(", "a list of Python tuples"},
                                                  {"|-", "a Markdown table"},
                                                  {"|:", "a Markdown table"}}};
  for (std::size_t i = 0; i < std::min<std::size_t>(lines.size(), 8); ++i) {
    std::string start = lower_case(lines[i].text);
    std::erase_if(start, [](char c) { return c == ' ' || c == '\t'; });
    if (start == "[") refuse_form(lines[i].file, "JSON or GML");
    for (const auto& [signature, form] : signatures) {
      // A name may be a set, as in "{1,2} {3,4}".
      const bool is_name = signature == "{" && start.find("}{") != std::string::npos;
      if (start.starts_with(signature) && !is_name) refuse_form(lines[i].file, form);
    }
    for (const char* keyword : {"graph", "digraph", "strict"}) {
      if (start.starts_with(keyword) && start.find('{') != std::string::npos &&
          !start.ends_with("{}") && start.find("{'") == std::string::npos)
        refuse_form(lines[i].file, "Graphviz's DOT");
    }
  }
}

/// Six bits to a character: the number of vertices, and then one for each pair. sparse6 and
/// digraph6 put a mark first.
bool is_graph6(const Line& line) {
  const std::string_view text = trimmed(line.text);
  const bool is_marked = text.size() > 2 && (text[0] == ':' || text[0] == '&' || text[0] == '~');
  const auto size = static_cast<std::size_t>(text[0] - '?');
  const auto holds_six_bits = [](char c) { return c >= '?' && c <= '~'; };
  const std::size_t pairs = size * (size - 1) / 2;
  const bool has_its_length = is_marked || text.size() == 1 + (pairs + 5) / 6;
  return has_its_length && std::ranges::all_of(text.substr(is_marked), holds_six_bits);
}

/// "# vertex", and then a line for each neighbour. With weights it resembles an edge list with
/// comments, until a comment is a vertex, or a weight can be none.
bool is_lgl(const Lines& lines) {
  std::set<std::string> heads;
  Table neighbours;
  for (const Line& line : lines) {
    const Row row = words_of(line);
    if (row[0] == "#" && row.cells.size() == 2) {
      heads.emplace(row[1]);
      continue;
    }
    const bool has_weight = row.cells.size() == 2 && is_number(row[1]);
    const bool is_neighbour = row.cells.size() == 1 || has_weight;
    if (heads.empty() || !is_neighbour || row[0].find_first_of(",;") != std::string::npos)
      return false;
    neighbours.push_back(row);
  }
  const auto gives_away = [&](const Row& row) {
    return heads.contains(row.cells[0]) ||
           (is_number(row[1]) && !is_numeral(row[1]) && (!is_number(row[0]) || is_numeral(row[0])));
  };
  return width_of(neighbours) == 1 || std::ranges::any_of(neighbours, gives_away);
}

/// NetworkX begins an adjacency list with the time.
bool is_from_write_adjlist(const Lines& lines) {
  if (lines.size() < 2 || !lines[1].text.starts_with("# GMT ")) return false;
  if (std::ranges::any_of(lines, [](const Line& line) { return line.text.ends_with('}'); }))
    refuse_form(lines[0].file, "NetworkX's multiline adjacency list");
  return true;
}

}  // namespace

GraphFile parse_graph_file(std::string_view bytes, const std::string& name,
                           const GraphHints& hints) {
  refuse_binary_forms(bytes, name);
  const std::string text = decode_text(bytes, name);
  const Lines lines = lines_of(text, name);
  std::optional<Layout> layout = hints.layout;
  if (!layout) {
    if (is_matrix_market(lines)) return read_matrix_market(lines);
    if (is_dimacs(lines)) return read_dimacs(lines);
    refuse_other_forms(lines);
    if (!hints.separator && hints.columns.empty() && !lines.empty()) {
      if (std::ranges::all_of(lines, is_graph6)) refuse_form(name, "graph6, sparse6 or digraph6");
      if (is_lgl(lines)) refuse_form(name, "igraph's LGL");
    }
    if (is_from_write_adjlist(lines)) layout = Layout::neighbours;
  }

  const Table table = table_of(lines, hints);
  if (table.empty()) refuse("{}: there is no edge in it; write one a line, as 'a b'", name);
  if (!layout && hints.columns.empty() && is_labelled_matrix(table)) layout = Layout::matrix;
  switch (layout.value_or(Layout::edges)) {
    case Layout::counted: return read_counted(table);
    case Layout::neighbours: return read_neighbours(table, hints.has_header.value_or(false));
    case Layout::matrix: return read_matrix(table);
    default: return read_edge_list(table, hints);
  }
}

}  // namespace experiments
