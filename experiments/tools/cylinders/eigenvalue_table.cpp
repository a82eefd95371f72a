#include "tools/cylinders/eigenvalue_table.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <sstream>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/config/text.hpp"

namespace experiments {
namespace {

using Cells = std::vector<std::string>;

/// In lower case, and without quotes, decimal commas, or empty cells at the end.
Cells cells_of(std::string line) {
  std::erase(line, '"');
  const std::size_t mark = line.find_first_of(";\t");
  const char separator = mark < line.find(',') ? line[mark] : ',';
  Cells cells;
  std::istringstream text(lower_case(line));
  for (std::string cell; std::getline(text, cell, separator);) {
    std::ranges::replace(cell, ',', '.');
    cells.emplace_back(trimmed(cell));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

Cells in_order(const Cells& titles, const Cells& columns, const Cells& cells) {
  Cells ordered;
  for (const std::string& title : titles)
    ordered.push_back(cells[std::ranges::find(columns, title) - columns.begin()]);
  return ordered;
}

std::optional<double> number_in(std::string_view cell) {
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (error != std::errc() || end != cell.data() + cell.size()) return std::nullopt;
  return value;
}

bool is_eigenvalue(std::string_view cell) {
  return cell.find('.') == 1 && is_digits(cell.substr(0, 1)) && is_digits(cell.substr(2));
}

int places_of(std::string_view eigenvalue) { return static_cast<int>(eigenvalue.size()) - 2; }

mpq_class fraction_of(std::string eigenvalue) {
  const mpz_class scale("1" + std::string(places_of(eigenvalue), '0'));
  return mpq_class(mpz_class(eigenvalue.erase(1, 1), 10)) / scale;
}

/// A program that reads the table into doubles drops digits, and leaves the error as it was.
bool has_lost_digits(std::string_view eigenvalue, double error) {
  const int places = places_of(eigenvalue);
  return places <= std::numeric_limits<double>::max_digits10 && error < std::pow(10.0, -places - 3);
}

}  // namespace

EigenvalueTable::EigenvalueTable(EigenvalueSeries series, const std::optional<Path>& file)
    : series_(std::move(series)) {
  if (!file) return;
  lock_.emplace(prepare_output(*file));
  if (std::filesystem::exists(lock_->output())) read(lock_->output());
}

std::optional<std::string> EigenvalueTable::line_of(int width) const {
  const auto found = entries_.find(width);
  if (found == entries_.end()) return std::nullopt;
  const auto& [eigenvalue, error] = found->second;
  if (places_of(eigenvalue) < series_.places || has_lost_digits(eigenvalue, error))
    return std::nullopt;
  return line_for(width);
}

std::string EigenvalueTable::add(int width, const animals::cylinder::Enclosure& eigenvalue) {
  const auto [text, places, error] = rounded(eigenvalue, series_.places);
  // Rounding the bound to two digits takes less than a twentieth off it.
  entries_[width] = {text, 1.05 * error.get_d()};
  if (lock_) {
    std::string all(header);
    for (const auto& [each, entry] : entries_) all += line_for(each);
    lock_->renew();
    write_file(lock_->output(), all);
  }
  return line_for(width);
}

std::string EigenvalueTable::line_for(std::uint64_t width) const {
  const auto& [eigenvalue, error] = entries_.at(width);
  return fmt::format("{},{},{:.1e},{},{}\n", width, eigenvalue, error, name_of(series_.lattice),
                     series_.shift.get_d());
}

void EigenvalueTable::read(const Path& file) {
  const std::string all = decode_text(read_bytes(file, "table", 1 << 20), file.string());
  if (header.starts_with(all)) return;
  const Cells titles = cells_of(std::string(header.substr(0, header.size() - 1)));
  std::istringstream text(all);
  Cells columns;  // as the file has them
  int number = 1;
  for (std::string line; std::getline(text, line); ++number) {
    Cells cells = cells_of(line);
    if (std::ranges::is_permutation(cells, titles)) columns = cells;
    if (cells.empty() || cells == columns || cells[0].starts_with("sep=")) continue;
    if (cells.size() == columns.size()) cells = in_order(titles, columns, cells);
    const bool is_ended = !text.eof();
    const bool is_last =
        !is_ended || all.find_first_not_of("\n ,;", text.tellg()) == std::string::npos;
    try {
      if (columns.empty())
        refuse("it must begin with a header of just width, eigenvalue, error, lattice and shift");
      if (is_last && is_cut(cells, is_ended)) {
        warn(fmt::format("{}:{}: this line is cut short, so it is dropped", file.string(), number));
      } else {
        take(cells);
      }
    } catch (const UsageError& why) {
      refuse(
          "{}:{}: this is no table of the {} lattice at shift {}: {}. Mend it, or choose another "
          "output",
          file.string(), number, name_of(series_.lattice), series_.shift.get_d(), why.what());
    }
  }
}

void EigenvalueTable::take(const Cells& cells) {
  if (cells.size() != 5 || !is_digits(cells[0]) || !is_eigenvalue(cells[1]) ||
      !std::isnormal(number_in(cells[2]).value_or(0)) || cells[2].starts_with('-'))
    refuse("a line must have five cells, written as in 2,0.7778,2.3e-05,square,0");
  if (cells[3] != name_of(series_.lattice) || number_in(cells[4]) != series_.shift.get_d())
    refuse("this line has the lattice {} and the shift {}", in_quotes(cells[3]),
           in_quotes(cells[4]));
  const Entry entry{cells[1], number_in(cells[2]).value_or(0)};
  Entry& kept = entries_.emplace(leading_number(cells[0]).value_or(0), entry).first->second;
  if (abs(fraction_of(kept.eigenvalue) - fraction_of(entry.eigenvalue)) > kept.error + entry.error)
    refuse("an earlier line has another eigenvalue for width {}", cells[0]);
  if (entry.eigenvalue.size() > kept.eigenvalue.size()) kept = entry;
}

bool EigenvalueTable::is_cut(const Cells& cells, bool is_ended) const {
  if (!is_digits(cells[0]) || cells.size() > 5) return false;
  const std::string_view lattice = name_of(series_.lattice);
  if (cells.size() < 5) return cells.size() < 4 || lattice.starts_with(cells[3]);
  if (is_ended || cells[3] != lattice) return false;
  // A shift of 0.9 may be what is left of 0.99. Only the lines before it can tell.
  const std::string shift = fmt::format("{}", series_.shift.get_d());
  return entries_.empty() ? cells[4] == shift : cells[4] != shift && shift.starts_with(cells[4]);
}

}  // namespace experiments
