// Text files as editors save them: the one place where users' bytes become lines of UTF-8.
#pragma once

#include <string>
#include <string_view>

#include "framework/base/file.hpp"

namespace experiments {

/// The bytes of a file, a pipe or, for "-", the standard input. `what` says what it should be, for
/// messages.
std::string read_bytes(const Path& path, std::string_view what, std::size_t limit);

/// Converts UTF-16 and UTF-32, drops byte-order marks, and ends each line with \n alone. Other
/// bytes stay as they are, so a comment may be in any code page. `name` is for messages.
std::string decode_text(std::string_view bytes, std::string_view name);

/// Empty if `code` is no character.
std::string utf8_of(char32_t code);
/// The text must not be empty.
char32_t first_character_of(std::string_view text);
bool is_utf8(std::string_view text);

/// Without spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

/// One or more of 0 to 9, and nothing else.
bool is_digits(std::string_view text);

std::string lower_case(std::string_view text);

}  // namespace experiments
