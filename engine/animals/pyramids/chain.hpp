// A Markov chain on the pyramids of one size, on any layered lattice. docs/pyramids.md says why it
// tends to the uniform law.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "animals/pyramids/chain_rng.hpp"
#include "animals/pyramids/pyramid.hpp"
#include "animals/pyramids/schedule.hpp"
#include "animals/sampling/heartbeat.hpp"

namespace animals {

/// Names the map from (seed, lattice, size, index) to chains, which the name fixes as follows.
///
/// - The stream (docs/method.md) has the purpose 3, a compact source, and the size n + 2^24 k. Here
///   k counts from 0 through square, triangular, bcc, bcc-extended, cubic-nnn, cubic-nnn-extended.
/// - A number below m is the high half of m times the next 32 bits, taking the low half of each
///   word first. It is drawn again if the product's low half is below 2^32 mod m.
/// - Cells are numbered in the order in which they fell, and lifted cells fall in that order again.
/// - A perch is found by drawing a cell and then a step, until a cell dropped at the end of that
///   step would land there, and no earlier step in the table of docs/pyramids.md leads to that
///   site. The symmetry is drawn next. Symmetries are ordered by the step that the x axis goes to,
///   and then by that of the y axis.
/// - The lifted half of a start has n / 2 cells, rounded down. The burn-in is rounded to the
///   nearest move, and is at least one.
inline constexpr std::string_view chain_name = "lift-philox";

/// Throws std::invalid_argument for a size or an index that is out of range.
Stream stream_of_chain(std::uint64_t seed, LayeredLattice lattice, std::int32_t size,
                       std::uint64_t index);

/// Sorted by layer, then by y, then by x. Two pyramids are the same when these are equal.
std::vector<Site> by_layer(std::vector<Site> sites);

/// The same animal, with its cells in the order of its word.
Animal as_plane_animal(Lattice lattice, std::span<const Site> sites);

class WeightedChain;

/// Holds its pyramid, so each thread needs its own. The state is a Pyramid or its plain twin.
template <class State = Pyramid>
class Chain {
 public:
  Chain(std::uint64_t seed, LayeredLattice lattice, std::int32_t size,
        const Kernels& kernels = available_kernels().front(), Heartbeat heartbeat = {})
      : seed_(seed),
        lattice_(lattice),
        size_(size),
        kernels_(kernels),
        heartbeat_(std::move(heartbeat)),
        step_count_(steps_of(lattice).size()),
        symmetries_(symmetries_of(lattice.base)),
        pyramid_(lattice),
        rng_({}, kernels) {}

  /// Begins the chain with this index, near equilibrium. Less `mixing` gives a worse start.
  void start(std::uint64_t index, std::uint64_t mixing = full_mixing) {
    start_from(stream_of_chain(seed_, lattice_, size_, index), mixing);
  }

  void advance(std::uint64_t moves) {
    if (pyramid_.size() == 1) return;
    for (; moves > 0; --moves) {
      heartbeat_.every(64, ++moves_made_);
      pyramid_.lift(1 + rng_.below(pyramid_.size() - 1));
      drop_anywhere();
    }
  }

  /// The mean over so many states, of which the first is the present one.
  PyramidShape mean_shape(std::uint64_t states) {
    PyramidShape sums = shape();
    if (size_ == 1) return sums;
    for (std::uint64_t state = 1; state < states; ++state) {
      advance(1);
      std::ranges::transform(sums, shape(), sums.begin(), std::plus());
    }
    for (double& sum : sums) sum /= static_cast<double>(states);
    return sums;
  }

  /// The first state after the burn-in of a chain, which is in moves for each cell.
  std::vector<Site> animal(std::uint64_t index, double burn_in = default_burn_in) {
    start(index);
    advance(burn_in_moves(size_, burn_in));
    return sites();
  }

  void save(StateWriter& saved) const {
    rng_.save(saved);
    saved.put_list(pyramid_.sites());
  }

  /// In place of `start`. The cells fall again in their order, which the moves depend on.
  void load(StateReader& saved) {
    rng_.load(saved);
    std::vector<Site> sites;
    saved.get_list(sites);
    if (std::ssize(sites) != size_) throw std::runtime_error("a saved chain has another size");
    pyramid_.clear();
    if (size_ == 1) return;
    pyramid_.bring(std::span(sites).subspan(1));
    pyramid_.drop({}, sites[1].fibre);
  }

  [[nodiscard]] State& pyramid() { return pyramid_; }
  [[nodiscard]] PyramidShape shape() { return pyramid_.shape(); }
  [[nodiscard]] std::vector<Site> sites() const { return by_layer(pyramid_.sites()); }

 private:
  friend class WeightedChain;

  void start_from(const Stream& stream, std::uint64_t mixing) {
    rng_ = ChainRng(stream, kernels_);
    build(size_, mixing);
  }

  /// Dropping one pyramid on another is the second half of a move. So two that are near equilibrium
  /// give one that is too, except in its largest features, which few moves mix.
  void build(std::int32_t size, std::uint64_t mixing) {
    if (size == 1) return pyramid_.clear();
    build(size / 2, mixing);
    const std::vector<Site> upper = pyramid_.sites();
    build(size - size / 2, mixing);
    pyramid_.bring(upper);
    drop_anywhere();
    advance(moves_after_joining(size, mixing));
  }

  Fibre any_perch() {
    std::optional<Fibre> perch;
    while (!perch) {
      const std::size_t cell = rng_.below(pyramid_.size());
      perch = pyramid_.perch(cell, rng_.below(step_count_));
    }
    return *perch;
  }

  const Symmetry& any_symmetry() { return symmetries_[rng_.below(symmetries_.size())]; }

  void drop_anywhere() {
    const Fibre perch = any_perch();
    pyramid_.drop(any_symmetry(), perch);
  }

  std::uint64_t seed_;
  LayeredLattice lattice_;
  std::int32_t size_;
  Kernels kernels_;
  Heartbeat heartbeat_;
  std::size_t step_count_;
  std::vector<Symmetry> symmetries_;
  State pyramid_;
  ChainRng rng_;
  std::uint64_t moves_made_ = 0;
};

extern template class Chain<Pyramid>;

}  // namespace animals
