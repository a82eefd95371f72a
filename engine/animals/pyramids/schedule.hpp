// How many moves a chain on pyramids makes, and what they cost.
#pragma once

#include <cstdint>

namespace animals {

inline constexpr std::int32_t max_pyramid_size = 1'000'000;
/// In moves for each cell. docs/pyramids.md has the measurements behind this and the next.
inline constexpr double default_burn_in = 4;
/// Likewise, with a weight: docs/weights.md.
inline constexpr double default_weighted_burn_in = 400;
/// The most moves that follow the joining of two halves.
inline constexpr std::uint64_t full_mixing = 512;

std::uint64_t moves_after_joining(std::int32_t size, std::uint64_t mixing);
/// The moves that a `burn_in` for each cell comes to.
std::uint64_t burn_in_moves(std::int32_t size, double burn_in);

/// Of the start and of so many moves after it, counted in moves times cells.
double chain_work(std::int32_t size, double moves);
/// Some hours' worth, for a chain that is not saved on its way, as when one animal is drawn.
double max_chain_moves(std::int32_t size);
/// For one that is, about ten years' worth. With more, the counts of work would overflow.
double max_saved_chain_moves(std::int32_t size);
/// In bytes, at most.
std::uint64_t chain_memory(std::int32_t size);

}  // namespace animals
