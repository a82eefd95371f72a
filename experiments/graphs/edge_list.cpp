#include "graphs/edge_list.hpp"

#include <algorithm>
#include <array>
#include <sstream>

#include "base/errors.hpp"
#include "base/format.hpp"
#include "config/text.hpp"

namespace experiments {
namespace {

struct NumberedLine {
  int number;
  EdgeLine fields;
};

/// The line up to its comment, with a \n, which no line holds, for each separator outside quotes.
std::string mark_separators(std::string_view line, char separator) {
  std::string marked;
  bool is_quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (is_quoted && line.substr(i).starts_with("\"\"")) {
      marked += line[i++];
    } else if (line[i] == '"') {
      is_quoted = !is_quoted;
    } else if (!is_quoted && line[i] == '#' &&
               (i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t')) {
      return mark_separators(trimmed(line.substr(0, i)), separator);
    } else {
      marked += !is_quoted && line[i] == separator ? '\n' : line[i];
    }
  }
  if (is_quoted) refuse("a quotation mark is not closed");
  return marked;
}

EdgeLine fields_of(std::string_view line) {
  line = trimmed(line);
  if (line.starts_with('%') || line.starts_with("//") || line.starts_with("sep=") ||
      line.starts_with("```"))
    return {};
  // The first kind of separator that the line has is the one: a decimal comma may follow
  // semicolons.
  std::string marked;
  for (const char separator : {';', ',', '\t', ' '}) {
    marked = mark_separators(line, separator);
    if (marked.find('\n') != std::string::npos) break;
  }
  if (!is_utf8(marked)) refuse("this line is not UTF-8; save the file as UTF-8");
  EdgeLine fields;
  std::istringstream parts(marked);
  for (std::string part; std::getline(parts, part);) {
    if (!trimmed(part).empty()) fields.emplace_back(trimmed(part));
  }
  if (fields.size() == 3 && fields.back() == "{}")
    fields.pop_back();  // NetworkX's empty attributes
  return fields;
}

bool is_numeral(const std::string& name) {
  return name.find_first_not_of("-0123456789") == std::string::npos;
}

bool is_column_title(const std::string& name) {
  constexpr std::array words{"source", "target",      "from",  "to",     "src",  "dst",
                             "dest",   "destination", "start", "end",    "head", "tail",
                             "first",  "second",      "node",  "vertex", "site"};
  const std::string lower = lower_case(name);
  const std::string stem = lower.substr(0, lower.find_first_of(" _-.0123456789"));
  return std::ranges::count(words, stem) > 0 || stem == "nodea" || stem == "nodeb";
}

/// Such as "source,target".
bool has_titles(const EdgeLine& line) {
  return line.size() >= 2 && is_column_title(line[0]) && is_column_title(line[1]);
}

/// Nothing if it cannot be told.
std::optional<bool> starts_with_header(const std::vector<NumberedLine>& lines) {
  const EdgeLine& first = lines.front().fields;
  if (first.size() < 2) return false;
  const auto all_later = [&](auto holds) {
    return std::all_of(lines.begin() + 1, lines.end(), [&](const NumberedLine& line) {
      return holds(line.fields[0]) && (line.fields.size() < 2 || holds(line.fields[1]));
    });
  };
  if (is_numeral(first[0]) || is_numeral(first[1]) ||
      !all_later([&](const std::string& name) { return name != first[0] && name != first[1]; }))
    return false;
  if (has_titles(first) &&
      all_later([](const std::string& name) { return !is_column_title(name); }))
    return true;
  if (lines.size() == 1) return false;
  if (all_later(is_numeral)) return true;
  if (all_later([](const std::string& name) { return name.size() == 1; })) {
    if (first[0].size() > 1 && first[1].size() > 1) return true;
    if (first[0] != "u" && first[0] != "i" && first[0] != "x") return false;
  }
  return std::nullopt;
}

}  // namespace

std::vector<EdgeLine> parse_edge_list(std::string_view bytes, const std::string& name,
                                      std::optional<bool> has_header) {
  std::istringstream text(decode_text(bytes, name));
  std::vector<NumberedLine> lines;
  int number = 1;
  for (std::string line; std::getline(text, line); ++number) {
    try {
      if (EdgeLine fields = fields_of(line); !fields.empty())
        lines.push_back({number, std::move(fields)});
    } catch (const UsageError& error) {
      refuse("{}:{}: {}", name, number, error.what());
    }
  }
  std::size_t columns = 2;
  if (!lines.empty()) {
    const auto is_titles = [](const NumberedLine& line) {
      return has_titles(line.fields) && line.fields[0] != line.fields[1];
    };
    const auto titles = std::ranges::find_if(lines, is_titles);
    if (!has_header && titles != lines.begin() && std::ranges::count_if(lines, is_titles) == 1) {
      refuse(
          "{}:{}: this looks like a header; put # before the lines above it, or pass --no-header",
          name, titles->number);
    }
    if (!has_header) has_header = starts_with_header(lines);
    if (!has_header) {
      refuse(
          "{}:{}: {} and {} appear nowhere else, so this line may be a header or an edge; pass "
          "--header or --no-header",
          name, lines[0].number, in_quotes(lines[0].fields[0]), in_quotes(lines[0].fields[1]));
    }
    if (*has_header) {
      columns = std::max(columns, lines.front().fields.size());
      lines.erase(lines.begin());
    }
  }
  if (lines.empty()) refuse("{}: there is no edge in it; write one a line, as 'a b'", name);
  std::vector<EdgeLine> edges;
  for (NumberedLine& line : lines) {
    if (line.fields.size() > columns) {
      refuse(
          "{}:{}: this line has {} fields, but an edge has two; begin a comment with #, and name "
          "any further columns in a header",
          name, line.number, line.fields.size());
    }
    line.fields.resize(std::min<std::size_t>(line.fields.size(), 2));
    edges.push_back(std::move(line.fields));
  }
  return edges;
}

}  // namespace experiments
