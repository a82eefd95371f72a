// The length of a Markov chain on pyramids, in a config or on the command line.
#pragma once

#include <cstdint>
#include <string_view>

namespace experiments {

/// In moves for each cell.
double parse_burn_in(std::string_view text);

/// Refuses a chain of more than the `most` moves.
void check_chain_length(std::int32_t size, double moves, double most);

}  // namespace experiments
