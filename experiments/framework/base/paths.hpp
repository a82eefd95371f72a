// Paths as people write them in a shell: ~, ~user, $NAME and ${NAME}, with $$ for a plain $.
#pragma once

#include <string>
#include <string_view>

#include "framework/base/file.hpp"

namespace experiments {

/// Refuses a variable that is unset or empty, by its name.
Path expand_path(std::string_view text);

/// For a file to be read. A name that exists as it stands is taken so, since the shell may have
/// given it.
Path input_path(std::string_view text);

/// The text that expands to `path` wherever it is read.
std::string escaped(const Path& path);

/// As one argument that a shell leaves alone, and that is no option.
std::string shell_word(const Path& file);

/// Undoes `escaped`, and looks nothing up.
Path unescaped(std::string_view text);

}  // namespace experiments
