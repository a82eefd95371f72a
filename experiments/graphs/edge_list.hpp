// Edge lists, as people save them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace experiments {

/// The two names of an edge, or the one of a vertex that may have none.
using EdgeLine = std::vector<std::string>;

/// Fields are separated by commas, semicolons or tabs, or else by spaces, and may be quoted. Blank
/// lines and comments are skipped. Unless `has_header` says, a header is known by its names, and
/// is refused if it might be an edge. `name` is for messages.
std::vector<EdgeLine> parse_edge_list(std::string_view bytes, const std::string& name,
                                      std::optional<bool> has_header);

}  // namespace experiments
