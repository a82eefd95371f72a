// Dhar's dynamics for the hard-particle gas (the paper's section 4.4). The sublattices are updated
// in turn: a site whose neighbours are all empty is occupied with probability t / (1 + t), and any
// other is emptied.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "animals/chains/driver.hpp"
#include "animals/gas/lattice.hpp"
#include "animals/sampling/kernels.hpp"

namespace animals {

/// Names the map from (seed, gas, index) to samples.
inline constexpr std::string_view dynamics_name = "dhar-philox";

struct Gas {
  Torus torus;
  double activity = 1;
  std::uint64_t burn_in = 0;  ///< sweeps, each of which updates every sublattice once
};

/// What one independent chain gives, at the end of its burn-in.
struct GasSample {
  double density = 0;  ///< from an empty start
  /// How much denser it is after the same random numbers from a close-packed start. At equilibrium
  /// the start is forgotten, and this has mean zero.
  double start_gap = 0;
};
using Replica = GasSample;  ///< its name up to version 1.2

/// Its steps are sweeps. It holds its lattice, so each thread needs its own.
class Dynamics : public MarkovChain {
 public:
  /// Throws std::invalid_argument if the side does not fit the colouring, or the activity is not
  /// positive.
  Dynamics(std::uint64_t seed, const Gas& gas,
           const Kernels& kernels = available_kernels().front());

  std::uint64_t start(std::uint64_t index) override;
  void advance(std::uint64_t sweeps) override;
  /// Two quantities from the empty start: the density, and the part of it that is off the fullest
  /// sublattice. The first sweep fills one sublattice, and the second quantity shows that order
  /// decaying long before the density does.
  std::vector<double> watched() override;
  /// The members of a GasSample.
  void measure(ChainAverages& averages) override;
  void save(StateWriter& saved) override;
  void load(std::uint64_t index, StateReader& saved) override;

  /// Runs a chain to the end of its burn-in.
  GasSample sample(std::uint64_t index);
  /// The same, with the stages of the watched quantities.
  GasSample watched_sample(std::uint64_t index, std::vector<double>& stages);

  // Their names up to version 1.2.
  Replica replica(std::uint64_t index) { return sample(index); }
  Replica watched_replica(std::uint64_t index, std::vector<double>& stages) {
    return watched_sample(index, stages);
  }

 private:
  template <GasLattice On>
  void update(std::uint32_t colour);
  std::uint8_t* row_at(std::uint32_t row) {
    return &sites_[std::size_t{row} * (gas_.torus.side + 2) + 1];
  }
  void wrap(std::uint8_t* row) const;
  /// In the history that has this bit.
  std::array<std::int64_t, 3> particles_by_colour(int bit);
  std::int64_t particles(int bit);
  GasSample present_state();

  Gas gas_;
  Kernels kernels_;
  std::uint64_t key_ = 0;
  std::uint64_t threshold_ = 0;
  std::uint32_t rows_;
  Stream stream_;
  std::uint64_t block_ = 0;  // the next of the stream
  /// Bit 0 is the history from an empty start, and bit 1 the other. Each row has a copy of its far
  /// end on either side.
  std::vector<std::uint8_t> sites_;
  std::vector<std::uint64_t> words_;
};

}  // namespace animals
