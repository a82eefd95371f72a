#include "framework/config/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <fstream>
#include <iostream>
#include <optional>

#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"

namespace experiments {
namespace {

using namespace std::string_view_literals;

// These few conversions are not left to iconv, which loads them from modules that a minimal system
// lacks.

bool is_surrogate(char32_t code) { return code >= 0xd800 && code < 0xe000; }

struct WideEncoding {
  const char* name;
  std::size_t unit_bytes;
  bool is_big_endian;
};

std::optional<std::string> to_utf8(std::string_view bytes, const WideEncoding& encoding) {
  const std::size_t size = encoding.unit_bytes;
  if (bytes.size() % size != 0) return std::nullopt;
  const auto take_unit = [&] {
    char32_t unit = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const std::size_t place = encoding.is_big_endian ? i : size - 1 - i;
      unit = unit << 8 | static_cast<unsigned char>(bytes[place]);
    }
    bytes.remove_prefix(size);
    return unit;
  };
  std::string text;
  while (!bytes.empty()) {
    char32_t code = take_unit();
    const bool is_high_surrogate = size == 2 && code >= 0xd800 && code < 0xdc00;
    if (is_high_surrogate && !bytes.empty()) {
      const char32_t low = take_unit();
      const bool is_pair = low >= 0xdc00 && low < 0xe000;
      const char32_t twenty_bits = (code & 0x3ff) << 10 | (low & 0x3ff);
      if (is_pair) code = 0x10000 + twenty_bits;
    }
    const std::string character = utf8_of(code);
    if (character.empty()) return std::nullopt;
    text += character;
  }
  return text;
}

/// Known by a byte-order mark, or by the zero bytes of a first character in ASCII.
std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  const auto has = [&](std::size_t at, std::string_view part) {
    return bytes.size() > at && bytes.substr(at).starts_with(part);
  };
  if (has(0, "\0\0"sv)) return {{"UTF-32BE", 4, true}};
  if (has(0, "\xff\xfe\0\0"sv) || has(1, "\0\0\0"sv)) return {{"UTF-32LE", 4, false}};
  if (has(0, "\xfe\xff") || has(0, "\0"sv)) return {{"UTF-16BE", 2, true}};
  if (has(0, "\xff\xfe") || has(1, "\0"sv)) return {{"UTF-16LE", 2, false}};
  return std::nullopt;
}

}  // namespace

std::string read_bytes(const Path& path, std::string_view what, std::size_t limit) {
  std::ifstream file;
  if (path != "-") file.open(path, std::ios::binary);
  std::istream& stream = path == "-" ? std::cin : file;
  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  while (stream && bytes.size() <= limit) {
    stream.read(buffer.data(), buffer.size());
    bytes.append(buffer.data(), stream.gcount());
  }
  if (bytes.size() > limit) {
    refuse("{}: the {} is larger than the limit of {} bytes; is this the right file?",
           path.string(), what, with_commas(limit));
  }
  if (!stream.eof()) {
    refuse("{}: cannot read the {}: {}", path.string(), what,
           std::generic_category().message(errno));
  }
  return bytes;
}

std::string decode_text(std::string_view bytes, std::string_view name) {
  std::optional<std::string> converted;
  if (const auto encoding = wide_encoding_of(bytes)) {
    converted = to_utf8(bytes, *encoding);
    if (!converted)
      refuse("{}: the file begins like {} text, but is not; save it as UTF-8", name,
             encoding->name);
    bytes = *converted;
  }
  constexpr auto byte_order_mark = "\xef\xbb\xbf"sv;
  while (bytes.starts_with(byte_order_mark)) bytes.remove_prefix(byte_order_mark.size());
  if (bytes.ends_with('\x1a')) bytes.remove_suffix(1);  // the end-of-file mark of DOS

  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const auto byte = static_cast<unsigned char>(bytes[i]);
    if (byte == '\r') {
      if (!bytes.substr(i + 1).starts_with('\n')) text += '\n';
    } else if (byte >= ' ' || byte == '\n' || byte == '\t') {
      text += bytes[i];
    } else {
      refuse("{}:{}: the control character {} has no place in a text file; is this the right file?",
             name, std::ranges::count(text, '\n') + 1, in_quotes(bytes.substr(i, 1)));
    }
  }
  return text;
}

std::string utf8_of(char32_t code) {
  if (code > 0x10ffff || is_surrogate(code)) return "";
  if (code < 0x80) return {static_cast<char>(code)};
  const int following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  std::string bytes{static_cast<char>(0xff80 >> following | code >> 6 * following)};
  for (int i = following - 1; i >= 0; --i)
    bytes += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
  return bytes;
}

char32_t first_character_of(std::string_view text) {
  const auto first = static_cast<unsigned char>(text.front());
  const int ones = std::countl_one(first);
  char32_t code = first & 0x7f >> ones;
  for (const char c : text.substr(1, std::max(ones, 1) - 1)) code = code << 6 | (c & 0x3f);
  return code;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    // Only a well-formed character comes out of decoding and encoding as it went in.
    const std::string character = utf8_of(first_character_of(text));
    if (character.empty() || !text.starts_with(character)) return false;
    text.remove_prefix(character.size());
  }
  return true;
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" "sv, "\t"sv, "\n"sv, "\xc2\xa0"sv}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return result;
}

}  // namespace experiments
