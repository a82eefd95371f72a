// What a file is, by its first bytes: for telling users that they have named the wrong one.
#pragma once

#include <cstdint>
#include <string_view>

#include "framework/base/file.hpp"

namespace experiments {

/// What each record of a checkpoint begins with.
inline constexpr std::string_view record_marker =
    "\x89"
    "ANIMAL\n";

enum class FileKind : std::uint8_t { hdf5, checkpoint, config, other };

/// Anything that is not an ordinary, readable file is `other`, and is not touched.
FileKind kind_of_file(const Path& path);

}  // namespace experiments
