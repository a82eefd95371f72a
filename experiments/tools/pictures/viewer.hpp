// A web page in which to explore one animal. It needs no network.
#pragma once

#include <string_view>

#include "tools/pictures/colours.hpp"
#include "tools/pictures/find_animal.hpp"

namespace experiments {

void write_viewer(const PlaneAnimal& animal, Colouring colouring, const Path& path);

/// viewer/page.html with its style and scripts in place. The build makes it.
extern const std::string_view viewer_page;

}  // namespace experiments
