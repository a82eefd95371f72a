#include "config/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

#include "base/errors.hpp"
#include "base/format.hpp"

namespace experiments {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  std::string input(bytes);
  std::string output(2 * input.size() + 1, '\0');
  char* in = input.data();
  char* out = output.data();
  std::size_t in_left = input.size();
  std::size_t out_left = output.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    fail("this system cannot convert text from {}", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  output.resize(output.size() - out_left);
  return output;
}

/// Known by a byte-order mark, or by the zero bytes of a first character in ASCII.
const char* wide_encoding_of(std::string_view bytes) {
  const auto has = [&](std::size_t at, std::string_view part) {
    return bytes.size() > at && bytes.substr(at).starts_with(part);
  };
  if (has(0, "\0\0"sv)) return "UTF-32BE";
  if (has(0, "\xff\xfe\0\0"sv) || has(1, "\0\0\0"sv)) return "UTF-32LE";
  if (has(0, "\xfe\xff") || has(0, "\0"sv)) return "UTF-16BE";
  if (has(0, "\xff\xfe") || has(1, "\0"sv)) return "UTF-16LE";
  return nullptr;
}

}  // namespace

std::string read_bytes(const Path& path, std::string_view what, std::size_t limit) {
  std::ifstream stream(path, std::ios::binary);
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
  if (const char* encoding = wide_encoding_of(bytes)) {
    converted = to_utf8(bytes, encoding);
    if (!converted)
      refuse("{}: the file begins like {} text, but is not; save it as UTF-8", name, encoding);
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

bool is_utf8(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; }) ||
         to_utf8(text, "UTF-8").has_value();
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

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return result;
}

}  // namespace experiments
