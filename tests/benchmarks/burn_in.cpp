// Prints the table of docs/pyramids.md: the bias of the mean height, from starts that are made
// worse on purpose. It takes about five minutes on one core.
#include <fmt/format.h>

#include <cmath>

#include "animals/pyramids/chain.hpp"
#include "animals/statistics/moments.hpp"

namespace {

using namespace animals;

/// In moves times cells, for each entry of the table.
constexpr double effort = 2e9;

template <class Height>
Estimate mean_of(double samples, Height height) {
  std::vector<std::vector<double>> column(1);
  for (std::uint64_t i = 0; i < static_cast<std::uint64_t>(samples); ++i)
    column[0].push_back(height(i));
  Moments moments(1);
  moments.add(column, column[0].size());
  return moments.estimate(0);
}

void print_row(LayeredLattice lattice, std::int32_t size) {
  constexpr std::uint64_t long_chain = 50'000;
  Chain<> settled(0, lattice, size);
  const Estimate truth = mean_of(effort / chain_work(size, long_chain), [&](std::uint64_t index) {
    settled.animal(index, 10);
    return settled.mean_shape(long_chain)[0];
  });
  fmt::print("| {} | {} |", name_of(lattice), size);
  std::uint64_t seed = 0;
  for (const auto& [mixing, burn_in] :
       {std::pair{0, 0.0}, {0, 0.25}, {0, 1.0}, {2, 0.0}, {8, 0.0}, {32, 0.0}}) {
    Chain<> chain(++seed, lattice, size);
    const auto moves = static_cast<std::uint64_t>(burn_in * size);
    const auto work = static_cast<double>((moves + 16 * (mixing + 2)) * (size + 48));
    const Estimate found = mean_of(effort / work, [&, own_mixing = mixing](std::uint64_t index) {
      chain.start(index, own_mixing);
      chain.advance(moves);
      return chain.shape()[0];
    });
    fmt::print(" {:.2f}({:.0f}) |", 100 * (found.mean / truth.mean - 1),
               10000 * std::hypot(found.error, truth.error) / truth.mean);
  }
  fmt::print("\n");
}

}  // namespace

int main() {
  for (const LayeredLattice lattice :
       {layered_lattices[0], layered_lattices[2], layered_lattices[5]}) {
    for (const std::int32_t size : {10, 100, 1000}) print_row(lattice, size);
  }
}
