// The layout of the files of versions 1.0 to 1.2, which do not record it.
#pragma once

#include "framework/plan/layout.hpp"

namespace experiments::released {

/// From what the file does hold. `file` is for messages.
StoredLayout layout_for(const std::string& config, const PluginRecord& plugins, const Path& file);

}  // namespace experiments::released
