#include "tools/graphs/numbered_forms.hpp"

#include <algorithm>
#include <set>

#include "framework/base/environment.hpp"
#include "framework/base/format.hpp"
#include "framework/config/text.hpp"

namespace experiments {
namespace {

std::optional<std::uint64_t> as_count(std::string_view cell) {
  return is_digits(cell) ? leading_number(std::string(cell)) : std::nullopt;
}

std::uint64_t count_in(const Row& row, std::size_t column) {
  const auto count = as_count(row[column]);
  if (!count) row.reject("a whole number is needed in place of {}", in_quotes(row[column]));
  return *count;
}

/// Begins with all the vertices, and takes only edges between them.
class NumberedGraph {
 public:
  NumberedGraph(Row counts, std::size_t column, std::uint64_t first = 1)
      : counts_(std::move(counts)), first_(first), size_(count_in(counts_, column)) {
    if (size_ == 0 || size_ > max_vertices)
      counts_.reject("there must be from 1 to {} vertices", with_commas(max_vertices));
    for (std::uint64_t i = 0; i < size_; ++i) edges_.push_back({std::to_string(first_ + i)});
  }

  /// The two ends are in `column` and the next. A matrix may also list an entry that is 0.
  void add(const Row& row, std::size_t column, bool is_edge = true) {
    EdgeLine edge{name_in(row, column), name_in(row, column + 1)};
    if (is_edge) edges_.push_back(std::move(edge));
    ++entries_;
  }

  /// A file that was cut short shows only in its count.
  void expect_entries(std::size_t column) const {
    std::set<std::pair<std::string_view, std::string_view>> distinct;
    for (const EdgeLine& edge : std::span(edges_).subspan(size_))
      distinct.insert(std::minmax(edge[0], edge[1]));
    const std::uint64_t stated = count_in(counts_, column);
    if (stated != entries_ && stated != distinct.size()) {
      counts_.reject("this promises {}, but the file has {}; if it is whole, correct the count",
                     counted(stated, "edge"), entries_);
    }
  }

  GraphFile as(std::string form) { return {std::move(edges_), std::move(form)}; }

 private:
  [[nodiscard]] std::string name_in(const Row& row, std::size_t column) const {
    const std::uint64_t number = count_in(row, column);
    if (number < first_ || number - first_ >= size_)
      row.reject("the vertices are {} to {}, so there is no {}", first_, first_ + size_ - 1,
                 number);
    return std::to_string(number);
  }

  Row counts_;
  std::uint64_t first_;
  std::uint64_t size_;
  std::uint64_t entries_ = 0;
  std::vector<EdgeLine> edges_;
};

Lines::const_iterator problem_line(const Lines& lines) {
  return std::ranges::find_if(lines, [](const Line& line) {
    const Row row = words_of(line);
    return row[0] != "c" && !row[0].starts_with('#') && !row[0].starts_with('%');
  });
}

}  // namespace

bool is_dimacs(const Lines& lines) {
  const auto line = problem_line(lines);
  if (line == lines.end()) return false;
  const Row row = words_of(*line);
  return row[0] == "p" && !value_of(row[1]) && is_digits(row[2]) && is_digits(row[3]);
}

GraphFile read_dimacs(const Lines& lines) {
  const Row problem = words_of(*problem_line(lines));
  if (problem[1].ends_with("cnf")) problem.reject("this is a DIMACS formula, and not a graph");
  NumberedGraph graph(problem, 2);
  for (const Line& line : std::span(problem_line(lines) + 1, lines.end())) {
    const Row row = words_of(line);
    if (row[0] == "e" || row[0] == "a") {
      graph.add(row, 1);
    } else if (is_digits(row[0]) && row.cells.size() == 2) {
      graph.add(row, 0);
    } else if (row[0].size() > 1 || row[0].find_first_of("cndvx") != 0) {  // these hold no edge
      row.reject("an edge in DIMACS is written as 'e 1 2'");
    }
  }
  graph.expect_entries(3);
  return graph.as("DIMACS");
}

bool is_matrix_market(const Lines& lines) {
  return !lines.empty() && words_of(lines[0])[0].starts_with('%') &&
         words_of(lines[0])[0].ends_with("matrixmarket");
}

GraphFile read_matrix_market(const Lines& lines) {
  if (words_of(lines[0])[2] != "coordinate")
    lines[0].reject(
        "only Matrix Market's coordinate form is read; save the matrix as a sparse one");
  Table rows;
  for (const Line& line : lines) {
    if (!trimmed(line.text).starts_with('%')) rows.push_back(words_of(line));
  }
  if (rows.empty()) lines[0].reject("the matrix has no size");
  if (count_in(rows[0], 0) != count_in(rows[0], 1))
    rows[0].reject("the matrix of a graph must be square");
  NumberedGraph graph(rows[0], 0);
  for (const Row& row : Rows(rows).subspan(1))
    graph.add(row, 0, value_of(row[2]) != 0.0 || value_of(row[3]).value_or(0) != 0);
  graph.expect_entries(2);
  return graph.as("Matrix Market");
}

void refuse_if_counted(Rows rows) {
  const std::vector<std::string> counts = rows[0].filled();
  const auto first = as_count(counts.front());
  const auto last = as_count(counts.back());
  if (rows.size() < 2 || counts.size() > 3 || !first || !last) return;
  std::set<std::uint64_t> vertices;
  std::uint64_t cells = 0;
  for (const Row& row : rows.subspan(1)) {
    const std::vector<std::string> names = row.filled();
    cells += names.size();
    for (const std::string& name : std::span(names).first(std::min<std::size_t>(names.size(), 2))) {
      const auto number = as_count(name);
      if (!number) return;
      vertices.insert(*number);
    }
  }
  const std::uint64_t later = rows.size() - 1;
  const auto could_number = [&](std::uint64_t size) {
    return size > 1 && *vertices.rbegin() + (vertices.contains(0) ? 1 : 0) <= size;
  };
  const bool is_metis =
      counts.size() == 2 && later <= *first && cells == 2 * *last && later != *last;
  if (is_metis && could_number(*first) && !vertices.contains(0)) {
    rows[0].reject(
        "this looks like the counts of METIS's format, which is not read here; save the graph as "
        "an edge list, or pass --no-header if it is one");
  }
  // One count alone matters only if reading it as a vertex would give another graph.
  const bool is_harmless = vertices.contains(*first) && vertices.size() == *first;
  const bool may_count_vertices = could_number(*first) && !is_harmless;
  const bool may_count_edges = *first == later && !vertices.contains(*first);
  const bool may_count_both =
      (*last == later && could_number(*first)) || (*first == later && could_number(*last));
  const bool may_be_counts =
      counts.size() == 1 ? may_count_vertices || may_count_edges : may_count_both;
  if (may_be_counts) {
    rows[0].reject(
        "this line is ambiguous: it may count the vertices and edges, or be part of the graph. "
        "Pass --format counted if it begins with the number of vertices, --header to skip it, or "
        "--no-header to keep it");
  }
}

GraphFile read_counted(Rows rows) {
  const Rows edges = rows.subspan(1);
  const bool has_zero = std::ranges::any_of(
      edges, [](const Row& row) { return as_count(row[0]) == 0U || as_count(row[1]) == 0U; });
  NumberedGraph graph(rows[0], 0, has_zero ? 0 : 1);
  for (const Row& row : edges) graph.add(row, 0);
  if (rows[0].cells.size() > 1) graph.expect_entries(rows[0].cells.size() - 1);
  return graph.as("counts, then edges");
}

}  // namespace experiments
