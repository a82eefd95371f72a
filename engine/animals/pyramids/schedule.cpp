#include "animals/pyramids/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace animals {
namespace {

/// A move has a fixed cost, as if the pyramid had some more cells.
double work_of_a_move(std::int32_t size) { return size + 48; }

}  // namespace

std::uint64_t moves_after_joining(std::int32_t size, std::uint64_t mixing) {
  return size <= 2 ? 0 : std::min(std::uint64_t{16} * size, mixing);  // two cells are uniform
}

std::uint64_t burn_in_moves(std::int32_t size, double burn_in) {
  return std::max<std::uint64_t>(std::llround(burn_in * size), 1);
}

double chain_work(std::int32_t size, double moves) {
  double work = (moves + 1) * work_of_a_move(size);
  for (double copies = 1; size > 2; size = (size + 1) / 2, copies *= 2)
    work +=
        copies * static_cast<double>(moves_after_joining(size, full_mixing)) * work_of_a_move(size);
  return work;
}

double max_chain_moves(std::int32_t size) { return 1e13 / work_of_a_move(size); }

double max_saved_chain_moves(std::int32_t size) { return 1e17 / work_of_a_move(size); }

std::uint64_t chain_memory(std::int32_t size) { return (1 << 16) + std::uint64_t{200} * size; }

}  // namespace animals
