// The cells of animals as CSV, written as they come.
#pragma once

#include <functional>
#include <string_view>

#include "tools/pictures/find_animal.hpp"

namespace experiments {

using TextSink = std::function<void(std::string_view)>;

/// With the columns x and y.
void list_cells(animals::Cells cells, const TextSink& write);

/// With the columns x, y and layer.
void list_cells(std::span<const animals::Site> sites, const TextSink& write);

/// Of `count` samples from the named one on, with the column index before the others.
void list_cells(const SampleName& first, std::uint64_t count, const TextSink& write);
void list_cells(const ChainName& first, std::uint64_t count, const TextSink& write);

/// Gives `list` a sink that replaces a file, or else leaves it as it was. The path "-" is the
/// standard output.
void write_in_pieces(const Path& path, const std::function<void(const TextSink&)>& list);

}  // namespace experiments
