#include "tools/graphs/header.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include "framework/base/environment.hpp"
#include "framework/base/format.hpp"
#include "framework/config/text.hpp"

namespace experiments {
namespace {

using Columns = std::vector<std::size_t>;
using Titles = std::initializer_list<std::string_view>;

bool is_among(std::string_view word, Titles words) { return std::ranges::count(words, word) > 0; }

/// "source" for Source_ID, and "node" for node1.
std::string stem_of(std::string_view title) {
  const std::string lower = lower_case(title);
  return lower.substr(0, lower.find_first_of(" _-.:0123456789"));
}

bool is_plain_end(std::string_view title) {
  return is_among(lower_case(title),
                  {"source", "target", "from", "to", "src", "dst", "dest", "destination"});
}

bool is_end(std::string_view title) {
  return is_plain_end(stem_of(title)) ||
         is_among(stem_of(title), {"start", "end", "head", "tail", "first", "second", "node",
                                   "nodea", "nodeb", "vertex", "site"});
}

bool is_property(std::string_view title) {
  return is_among(stem_of(title), {"weight", "label", "type", "timeset", "length", "cost", "colour",
                                   "color", "note"});
}

bool is_attribute(std::string_view title) {
  return is_among(lower_case(title), {"", "id", "no", "no.", "nr", "#"}) || is_property(title) ||
         is_among(stem_of(title), {"unnamed", "index", "edge", "row", "key", "value"});
}

/// As in id,from or node,weight: the second says something of the first, or the reverse.
bool describes(std::string_view one, std::string_view other) {
  return stem_of(one) != stem_of(other) &&
         (is_property(one) || (is_attribute(one) && (is_end(other) || stem_of(other) == "name")));
}

template <class Holds>
Columns columns_where(const Row& row, Holds holds) {
  Columns columns;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    if (holds(row[i])) columns.push_back(i);
  }
  return columns;
}

std::optional<Ends> as_pair(const Columns& columns) {
  return columns.size() == 2 ? std::optional(Ends{columns[0], columns[1]}) : std::nullopt;
}

std::optional<Ends> ends_by_title(const Row& header) {
  if (const auto plain = as_pair(columns_where(header, is_plain_end))) return plain;
  const auto pair = as_pair(columns_where(header, is_end));
  if (!pair) return std::nullopt;
  // Not source_id and source_name.
  const std::string stem = stem_of(header[pair->at(0)]);
  return is_plain_end(stem) && stem == stem_of(header[pair->at(1)]) ? std::nullopt : pair;
}

std::optional<Ends> ends_by_choice(const Row& header, const std::vector<std::string>& chosen) {
  Ends ends{};
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const Columns found = columns_where(
        header, [&](std::string_view title) { return lower_case(title) == lower_case(chosen[i]); });
    if (found.size() != 1) return std::nullopt;
    ends[i] = found[0];
  }
  return ends;
}

/// Of the cells that are not empty. There must be one.
template <class Holds>
bool all_in_column(Rows rows, std::size_t column, Holds holds) {
  const auto is_empty = [&](const Row& row) { return row[column].empty(); };
  return !std::ranges::all_of(rows, is_empty) && std::ranges::all_of(rows, [&](const Row& row) {
    return is_empty(row) || holds(row[column]);
  });
}

template <class Holds>
bool all_cells(Rows rows, Holds holds) {
  return std::ranges::all_of(
      rows, [&](const Row& row) { return std::ranges::all_of(row.filled(), holds); });
}

bool is_letter(std::string_view cell) { return cell.size() == 1; }

bool is_absent(std::string_view name, Rows rows) {
  return all_cells(rows, [&](const std::string& cell) { return cell != name; });
}

/// 0, 1, 2, ... or 1, 2, 3, ...
bool is_running_number(Rows rows, std::size_t column) {
  const std::size_t first = rows[0][column] == "0" ? 0 : 1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i][column] != std::to_string(first + i)) return false;
  }
  return true;
}

/// R's write.table quotes the names of the rows, and puts nothing above them.
bool lacks_corner(const Row& header, Rows body) {
  return header.starts_quoted() && std::ranges::all_of(body, [&](const Row& row) {
           return row.starts_quoted() && row.cells.size() == header.cells.size() + 1;
         });
}

/// As pandas and R write: an empty corner, above a name for each row.
bool has_empty_corner(const Row& header, Rows body) {
  return header[0].empty() && header.filled().size() >= 2 &&
         std::ranges::none_of(body, [](const Row& row) { return row[0].empty(); });
}

/// Such as "weight". Beside numbers, a word in the first two columns may be a vertex.
bool has_word_above_numbers(const Row& header, Rows body) {
  for (std::size_t column = std::ranges::any_of(header.cells, is_number) ? 2 : 0;
       column < header.cells.size(); ++column) {
    const std::string_view title = header[column];
    const bool is_word = !is_number(title) && !is_among(lower_case(title), {"", "na", "nan"});
    if (is_word && all_in_column(body, column, is_number) && is_absent(title, body)) return true;
  }
  return false;
}

/// Nothing if it cannot be told.
std::optional<bool> starts_with_header(Rows rows) {
  const Row& first = rows[0];
  const Rows later = rows.subspan(1);
  const std::vector<std::string> names = first.filled();
  if (later.empty()) return names_its_ends(first);
  if (lacks_corner(first, later) || has_empty_corner(first, later)) return true;
  if (names.size() > 2 && has_word_above_numbers(first, later)) return true;
  const std::string& one = names[0];
  const std::string& other = names[std::min<std::size_t>(1, names.size() - 1)];
  if (is_number(one) || is_number(other) || !is_absent(one, later) || !is_absent(other, later))
    return false;
  if (as_pair(columns_where(first, is_plain_end))) return true;
  if (names_its_ends(first) && all_cells(later, std::not_fn(is_end))) return true;

  const std::size_t start = columns_where(first, [](auto cell) { return !cell.empty(); })[0];
  const auto are_later = [&](auto holds) {
    return all_in_column(later, start, holds) && all_in_column(later, start + 1, holds);
  };
  if (names.size() == 1) {
    const auto has_space = [](std::string_view name) {
      return name.find(' ') != std::string::npos;
    };
    const bool is_odd = is_plain_end(one) || are_later(is_number) ||
                        (are_later(is_letter) && !is_letter(one)) ||
                        (has_space(one) && are_later(std::not_fn(has_space)));
    return is_odd ? std::nullopt : std::optional(false);
  }
  if (are_later(is_number)) return true;
  if (are_later(is_letter)) {
    if (!is_letter(one) && !is_letter(other)) return true;
    if (!is_among(one, {"u", "i", "x"})) return false;
  }
  return std::nullopt;
}

/// A header below other lines: one with the chosen titles, or the only one with the usual ones.
std::optional<std::size_t> marked_header(Rows rows, const GraphHints& hints) {
  const auto place = [&](auto holds) -> std::optional<std::size_t> {
    const auto found = std::ranges::find_if(rows, holds);
    return found == rows.end() ? std::nullopt : std::optional(found - rows.begin());
  };
  if (!hints.columns.empty() && !is_digits(hints.columns[0])) {
    const auto found =
        place([&](const Row& row) { return ends_by_choice(row, hints.columns).has_value(); });
    if (found) return found;
    rows[0].reject("no line has the titles {} and {}", in_quotes(hints.columns[0]),
                   in_quotes(hints.columns[1]));
  }
  const auto found = place(names_its_ends);
  if (found.value_or(0) == 0 || hints.has_header == false ||
      std::ranges::count_if(rows, names_its_ends) > 1)
    return std::nullopt;
  const Row& header = rows[*found];
  const auto is_title = [&](const Row& row) {
    return row.filled().size() == 1 || (row.separator == ' ' && header.separator != ' ');
  };
  if (std::ranges::all_of(rows.first(*found), is_title)) return found;
  if (hints.has_header) return std::nullopt;
  header.reject("this looks like a header; put # before the lines above it, or pass --no-header");
}

[[noreturn]] void refuse_columns(const HeadedRows& table, std::size_t count) {
  const auto fullest =
      std::ranges::max_element(table.body, {}, [](auto& row) { return row.filled().size(); });
  fullest->reject(
      "this line has {} fields, and it is ambiguous which two are the ends of the edge. Name them, "
      "as in --columns 1,2, by number or title. Or pass --format neighbours if a line is a vertex "
      "and its neighbours, or --format matrix. A comment begins with #",
      std::max(count, fullest->filled().size()));
}

[[noreturn]] void refuse_vertex_table(const Row& header, std::size_t one, std::size_t other) {
  header.reject(
      "this looks like a table of nodes, or of edges that lack an end. If {} and {} are the two "
      "ends of an edge, pass --columns {},{}",
      in_quotes(header[one]), in_quotes(header[other]), one + 1, other + 1);
}

/// The first two of several with unfamiliar titles, if they are plainly two lists of the same
/// names.
bool look_like_ends(Rows body, const Columns& columns) {
  std::set<std::string_view> names;
  for (const Row& row : body) names.insert(row[columns[0]]);
  const auto shares_names = [&](std::size_t column) {
    return std::ranges::any_of(
        body, [&](auto& row) { return !row[column].empty() && names.contains(row[column]); });
  };
  return shares_names(columns[1]) &&
         !(is_running_number(body, columns[0]) && shares_names(columns[2]));
}

/// Every further column is of numbers that cannot be names like those in the first two.
bool are_weights(Rows body, const Columns& columns) {
  const auto are_all = [&](std::size_t i, auto holds) {
    return all_in_column(body, columns[i], holds);
  };
  const bool are_words = !are_all(0, is_number) && !are_all(1, is_number);
  const bool are_numerals = are_all(0, is_numeral) && are_all(1, is_numeral);
  for (std::size_t i = 2; i < columns.size(); ++i) {
    if (!are_all(i, is_number) || !(are_words || (are_numerals && !are_all(i, is_numeral))))
      return false;
  }
  return true;
}

}  // namespace

bool names_its_ends(const Row& header) {
  const auto ends = ends_by_title(header);
  return ends && header[ends->at(0)] != header[ends->at(1)];
}

HeadedRows find_header(Rows rows, const GraphHints& hints) {
  const auto marked = marked_header(rows, hints);
  rows = rows.subspan(marked.value_or(0));
  std::optional<bool> has_header = marked ? true : hints.has_header;
  if (!has_header) has_header = starts_with_header(rows);
  if (!has_header) {
    rows[0].reject(
        "the names in {} appear nowhere else, so this line may be a header or part of the "
        "graph; pass --header or --no-header",
        in_quotes(trimmed(rows[0].text)));
  }
  if (!*has_header) return {std::nullopt, rows};
  if (rows.size() == 1)
    rows[0].reject("there is no edge below this header; write one a line, as 'a b'");
  HeadedRows table{rows[0], rows.subspan(1)};
  if (lacks_corner(rows[0], table.body))
    table.header->cells.insert(table.header->cells.begin(), "");
  return table;
}

Ends find_ends(const HeadedRows& table, const GraphHints& hints) {
  const std::size_t width = width_of(table.body);
  if (!hints.columns.empty()) {
    if (!is_digits(hints.columns[0]))
      return ends_by_choice(table.header.value(), hints.columns).value();
    Ends ends{};
    for (std::size_t i = 0; i < ends.size(); ++i) {
      ends[i] = leading_number(hints.columns[i]).value_or(0) - 1;
      if (ends[i] >= width)
        table.body[0].reject("the columns are 1 to {}, so there is no {}", width,
                             in_quotes(hints.columns[i]));
    }
    return ends;
  }

  Columns used;
  for (std::size_t column = 0; column < width; ++column) {
    if (all_in_column(table.body, column, [](auto) { return true; })) used.push_back(column);
  }
  if (table.header && table.header->filled().size() >= 2) {
    const Row& header = *table.header;
    // Cells beyond the header may have shifted the others, as an unnamed index does.
    if (used.back() >= header.cells.size() && used.size() > 2) refuse_columns(table, used.size());
    if (const auto ends = ends_by_title(header)) return *ends;
    if (lower_case(header[0]) == "id" && lower_case(header[1]) == "label")  // Gephi's
      refuse_vertex_table(header, 0, 1);
    Columns named = used;
    std::erase_if(named, [&](std::size_t column) { return header[column].empty(); });
    Columns unexplained = named;
    std::erase_if(unexplained, [&](std::size_t column) { return is_attribute(header[column]); });
    const Columns& left = unexplained.size() < 2 ? named : unexplained;
    if (left.size() == 2 || (left.size() > 2 && look_like_ends(table.body, left))) {
      const std::string_view one = header[left[0]];
      const std::string_view other = header[left[1]];
      if (!describes(one, other) && !describes(other, one)) return {left[0], left[1]};
      refuse_vertex_table(header, left[0], left[1]);
    }
    if (used.size() > 2) refuse_columns(table, used.size());
  }
  if (used.size() > 2 && !are_weights(table.body, used)) refuse_columns(table, used.size());
  return {used[0], used.size() > 1 ? used[1] : used[0]};
}

}  // namespace experiments
