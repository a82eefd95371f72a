#include "framework/base/paths.hpp"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"

namespace experiments {
namespace {

/// An empty `user` is the one who runs the program.
std::optional<std::string> home_of(const std::string& user) {
  if (auto home = environment("HOME"); home && user.empty()) return home;
  passwd entry{};
  passwd* found = nullptr;
  std::array<char, 1 << 14> storage{};
  if (user.empty()) {
    ::getpwuid_r(::getuid(), &entry, storage.data(), storage.size(), &found);
  } else {
    ::getpwnam_r(user.c_str(), &entry, storage.data(), storage.size(), &found);
  }
  return found != nullptr ? std::optional<std::string>(found->pw_dir) : std::nullopt;
}

/// Takes ~ or ~user off the front of `text`, and gives that home. A file may be named "~old.h5".
std::string take_home(std::string_view& text) {
  const std::size_t slash = text.find('/');
  if (!text.starts_with('~') || (slash == std::string_view::npos && text != "~")) return "";
  const std::string word(text.substr(0, slash));
  const auto home = home_of(word.substr(1));
  if (!home) {
    refuse("{} names no home folder here; write the folder out, or begin with ./ for a plain ~",
           in_quotes(word));
  }
  text.remove_prefix(word.size());
  return *home;
}

/// The name of a variable that `text` begins with, or nothing.
std::string_view leading_name(std::string_view text) {
  const auto is_letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  };
  if (text.empty() || !is_letter(text.front())) return {};
  const auto is_inside = [&](char c) { return is_letter(c) || (c >= '0' && c <= '9'); };
  return {text.begin(), std::ranges::find_if_not(text, is_inside)};
}

/// Takes what follows a $ off the front of `text`, and gives what the two stand for.
std::string take_variable(std::string_view& text) {
  const bool has_braces = text.starts_with('{');
  const std::string name(leading_name(text.substr(has_braces ? 1 : 0)));
  if (has_braces && (name.empty() || !text.substr(name.size() + 1).starts_with('}'))) {
    refuse("{} is not a variable; write ${{NAME}}, or $$ for a plain $",
           in_quotes("$" + std::string(text)));
  }
  if (name.empty()) {
    if (text.starts_with('$')) text.remove_prefix(1);
    return "$";
  }
  text.remove_prefix(name.size() + (has_braces ? 2 : 0));
  const auto value = environment(name.c_str());
  if (!value)
    refuse("the variable {} is not set, or is empty; set it, or write $$ for a plain $", name);
  return *value;
}

}  // namespace

Path expand_path(std::string_view text) {
  std::string path = take_home(text);
  while (!text.empty()) {
    const char c = text.front();
    text.remove_prefix(1);
    path += c == '$' ? take_variable(text) : std::string{c};
  }
  return path;
}

Path input_path(std::string_view text) {
  std::error_code absent;
  return std::filesystem::exists(text, absent) ? Path(text) : expand_path(text);
}

std::string escaped(const Path& path) {
  std::string text = path.string().starts_with('~') ? "./" : "";
  for (const char c : path.string()) text.append(c == '$' ? 2 : 1, c);
  return text;
}

std::string shell_word(const Path& file) {
  std::string text = (file.string().starts_with('-') ? "./" : "") + file.string();
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("./_-").find(c) != std::string::npos;
  };
  if (std::ranges::all_of(text, is_plain)) return text;
  return "'" + substitute(text, {{'\'', R"('\'')"}}) + "'";
}

Path unescaped(std::string_view text) {
  std::string path;
  for (std::size_t i = 0; i < text.size(); i += text.substr(i).starts_with("$$") ? 2 : 1)
    path += text[i];
  return path;
}

}  // namespace experiments
