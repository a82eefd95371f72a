#include "animals/gas/dynamics.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

namespace animals {
namespace {

// The bits of a site.
constexpr unsigned empty_start = 1;
constexpr unsigned packed_start = 2;
constexpr unsigned both_starts = empty_start | packed_start;

}  // namespace

Dynamics::Dynamics(std::uint64_t seed, const Gas& gas, const Kernels& kernels)
    : gas_(gas),
      kernels_(kernels),
      rows_(gas.torus.lattice == GasLattice::chain ? 1 : gas.torus.side) {
  if (!gas.torus.fits_colouring())
    throw std::invalid_argument("the side is not a multiple of the number of sublattices");
  if (!(gas.activity > 0) || std::isinf(gas.activity))
    throw std::invalid_argument("the activity must be a positive number");
  // An activity takes 64 bits, more than a counter can spare, so each gas has a key of its own.
  const auto lattice_number = static_cast<std::uint64_t>(gas.torus.lattice);
  const std::uint64_t torus_number = std::uint64_t{gas.torus.side} << 2 | lattice_number;
  Stream naming = stream_of(seed, {}, torus_number, Purpose::gas);
  naming.low = std::bit_cast<std::uint64_t>(gas.activity);
  key_ = Generator(naming)();

  const mpq_class activity(gas.activity);
  threshold_ = mpz_class((mpz_class(1) << 64) * activity / (1 + activity)).get_ui();
  sites_.resize(std::size_t{rows_} * (gas.torus.side + 2));
  const std::size_t sites_of_a_colour = gas.torus.sites() / colour_count(gas.torus.lattice);
  const std::size_t batches = (sites_of_a_colour + word_batch - 1) / word_batch;
  words_.resize(batches * word_batch);
}

GasSample Dynamics::sample(std::uint64_t index) {
  std::vector<double> unwanted;
  return watched_sample(index, unwanted);
}

GasSample Dynamics::watched_sample(std::uint64_t index, std::vector<double>& stages) {
  ChainDriver driver(*this, {gas_.burn_in});
  driver.start(index);
  driver.run(gas_.burn_in);
  stages = driver.stages();
  return present_state();
}

std::uint64_t Dynamics::start(std::uint64_t index) {
  const auto [lattice, side] = gas_.torus;
  const std::uint32_t colours = colour_count(lattice);
  // The packed sublattice is the last to be updated, or it would begin by being thinned.
  for (std::uint32_t row = 0; row < rows_; ++row) {
    for (std::uint32_t column = 0; column < side; ++column) {
      const bool is_packed = (row + column) % colours == colours - 1;
      row_at(row)[column] = is_packed ? packed_start : 0;
    }
    wrap(row_at(row));
  }
  // No other ensemble has this key, so the stream may run on through all 2^64 blocks.
  stream_ = stream_of(key_, {}, index, Purpose::gas);
  block_ = 0;
  return 0;
}

void Dynamics::advance(std::uint64_t sweeps) {
  const GasLattice lattice = gas_.torus.lattice;
  auto step = &Dynamics::update<GasLattice::hexagonal>;
  if (lattice == GasLattice::chain) step = &Dynamics::update<GasLattice::chain>;
  if (lattice == GasLattice::square) step = &Dynamics::update<GasLattice::square>;
  for (; sweeps > 0; --sweeps) {
    for (std::uint32_t colour = 0; colour < colour_count(lattice); ++colour) (this->*step)(colour);
  }
}

std::vector<double> Dynamics::watched() {
  const auto sites = static_cast<double>(gas_.torus.sites());
  const auto counts = particles_by_colour(0);
  const std::int64_t all = counts[0] + counts[1] + counts[2];
  return {static_cast<double>(all) / sites,
          static_cast<double>(all - std::ranges::max(counts)) / sites};
}

void Dynamics::measure(ChainAverages& averages) {
  const auto [density, start_gap] = present_state();
  averages.add_scalar(0, density);
  averages.add_scalar(1, start_gap);
}

void Dynamics::save(StateWriter& saved) {
  saved.put(block_);
  saved.put_list(sites_);
}

void Dynamics::load(std::uint64_t index, StateReader& saved) {
  const std::size_t size = sites_.size();
  start(index);
  saved.get(block_);
  saved.get_list(sites_);
  if (sites_.size() != size) throw std::runtime_error("a saved chain has another side");
}

GasSample Dynamics::present_state() {
  const auto sites = static_cast<double>(gas_.torus.sites());
  const std::int64_t from_empty = particles(0);
  return {static_cast<double>(from_empty) / sites,
          static_cast<double>(particles(1) - from_empty) / sites};
}

std::array<std::int64_t, 3> Dynamics::particles_by_colour(int bit) {
  const std::uint32_t colours = colour_count(gas_.torus.lattice);
  std::array<std::int64_t, 3> counts{};
  for (std::uint32_t row = 0; row < rows_; ++row) {
    const std::uint8_t* const sites = row_at(row);
    for (std::uint32_t first = 0; first < colours; ++first) {
      std::int64_t count = 0;
      for (std::uint32_t i = first; i < gas_.torus.side; i += colours) count += sites[i] >> bit & 1;
      counts[(row + first) % colours] += count;
    }
  }
  return counts;
}

std::int64_t Dynamics::particles(int bit) {
  std::int64_t count = 0;
  for (std::uint32_t row = 0; row < rows_; ++row) {
    std::uint32_t in_row = 0;
    for (const std::uint8_t site : std::span(row_at(row), gas_.torus.side))
      in_row += site >> bit & 1;
    count += in_row;
  }
  return count;
}

template <GasLattice On>
void Dynamics::update(std::uint32_t colour) {
  kernels_.generate(stream_, block_, words_);
  block_ += words_.size() / 2;
  constexpr std::uint32_t colours = colour_count(On);
  const std::ptrdiff_t side = gas_.torus.side;
  const std::uint64_t threshold = threshold_;
  const std::uint64_t* word = words_.data();
  for (std::uint32_t row = 0; row < rows_; ++row) {
    std::uint8_t* const here = row_at(row);
    const std::uint8_t* const above = row_at(row + 1 < rows_ ? row + 1 : 0);
    const std::uint8_t* const below = row_at((row > 0 ? row : rows_) - 1);
    const std::ptrdiff_t first_of_colour = (colour + colours - row % colours) % colours;
    for (std::ptrdiff_t i = first_of_colour; i < side; i += colours) {
      unsigned blocked = here[i - 1] | here[i + 1];
      if constexpr (On != GasLattice::chain) blocked |= above[i] | below[i];
      if constexpr (On == GasLattice::hexagonal) blocked |= above[i + 1] | below[i - 1];
      const bool wants_particle = *word < threshold;
      ++word;
      const unsigned proposed = both_starts * static_cast<unsigned>(wants_particle);
      here[i] = proposed & ~blocked;
    }
    wrap(here);
  }
}

void Dynamics::wrap(std::uint8_t* row) const {
  row[-1] = row[gas_.torus.side - 1];
  row[gas_.torus.side] = row[0];
}

}  // namespace animals
