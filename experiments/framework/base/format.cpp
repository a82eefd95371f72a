#include "framework/base/format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace experiments {

std::string with_commas(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (std::ptrdiff_t at = std::ssize(text) - 3; at > 0; at -= 3) text.insert(at, ",");
  return text;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

std::string with_prefix(double value) {
  constexpr std::array prefixes{"", "k", "M", "G", "T", "P", "E"};
  std::size_t power = 0;
  for (; value >= 999.5 && power + 1 < prefixes.size(); value /= 1000) ++power;
  return fmt::format("{:.3g} {}", value, prefixes[power]);
}

std::string as_bytes(double bytes) { return with_prefix(bytes) + "B"; }

std::string as_duration(double seconds) {
  if (seconds < 59.95) return fmt::format("{:.1f} s", seconds);
  if (seconds >= 2 * 86400) return fmt::format("{:.3g} days", seconds / 86400);
  const auto whole = std::lround(seconds);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

std::string in_quotes(std::string_view text) {
  std::size_t shown = std::min<std::size_t>(text.size(), 60);
  while (shown > 0 && shown < text.size() && (text[shown] & 0xc0) == 0x80)
    --shown;  // within a character
  std::string result = "'";
  for (const char c : text.substr(0, shown)) {
    const auto code = static_cast<unsigned char>(c);
    result += code < ' ' || code == 0x7f ? fmt::format("\\x{:02x}", code) : std::string(1, c);
  }
  return result + (shown < text.size() ? "...'" : "'");
}

std::string substitute(std::string_view text,
                       const std::map<char, std::string_view>& replacements) {
  std::string result;
  for (const char c : text) {
    const auto found = replacements.find(c);
    result += found != replacements.end() ? found->second : std::string_view(&c, 1);
  }
  return result;
}

std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return field.find_first_of(",;\"\t\n") == std::string::npos ? field : '"' + field + '"';
}

std::string json_text(std::string_view text) {
  std::string json = "\"";
  for (const unsigned char byte : text) {
    const bool is_plain = byte >= ' ' && byte != '"' && byte != '\\';
    json += is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("\\u{:04x}", byte);
  }
  return json + '"';
}

std::string markup_text(std::string_view text) {
  return substitute(text, {{'<', "&lt;"}, {'>', "&gt;"}, {'&', "&amp;"}});
}

std::string as_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  std::vector<bool> holds_numbers;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    holds_numbers.resize(widths.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], row[i].size());
      if (row[i].find_first_of("0123456789") == 0) holds_numbers[i] = true;
    }
  }
  std::string table;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      table += holds_numbers[i] ? fmt::format("{:>{}}  ", row[i], widths[i])
                                : fmt::format("{:<{}}  ", row[i], widths[i]);
    }
    table.erase(table.find_last_not_of(' ') + 1);
    table += '\n';
  }
  return table;
}

}  // namespace experiments
