// Numbers, times, tables and users' own text, as people like to read them.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace experiments {

/// 1,234,567
std::string with_commas(std::uint64_t count);
/// "1 thread", "1,024 threads"
std::string counted(std::uint64_t count, std::string_view noun);
/// 12.3 k, 4.56 M
std::string with_prefix(double value);
std::string as_bytes(double bytes);
std::string as_duration(double seconds);

/// In quotes, shortened if long, and with control characters escaped.
std::string in_quotes(std::string_view text);

/// With each of some characters replaced by a text.
std::string substitute(std::string_view text, const std::map<char, std::string_view>& replacements);

/// As one field of a CSV line, which a spreadsheet will not take for a formula.
std::string csv_text(std::string_view text);

/// As a JSON string, in its quotes. Bytes above 127 stay as they are.
std::string json_text(std::string_view text);

/// As the text of an HTML or SVG element.
std::string markup_text(std::string_view text);

/// Lines of aligned columns. A column of numbers is aligned on the right.
std::string as_table(const std::vector<std::vector<std::string>>& rows);

}  // namespace experiments
