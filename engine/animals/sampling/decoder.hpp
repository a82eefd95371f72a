// Turns the bits of a route into the positions of its walk, and hands them out a tile at a time.
#pragma once

#include <array>
#include <cstdint>

#include "animals/sampling/route.hpp"

namespace animals {

class Decoder {
 public:
  void open(const Route& route);

  /// The last position of the previous tile, and those of the next. Null from the moment that a
  /// jump may be too long for a byte: any run of 127 zeros covers a whole word, which is the test.
  const std::uint8_t* next_tile(const Kernels& kernels, Lattice lattice) {
    if (filled_ <= at_ + tile_steps && !refill(kernels, lattice)) return nullptr;
    at_ += tile_steps;
    return &positions_[at_ - tile_steps];
  }

  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  void start(const Meander& meander, std::uint8_t first_position);
  bool refill(const Kernels& kernels, Lattice lattice);

  std::size_t at_ = 0;
  std::size_t filled_ = 0;
  std::int64_t wanted_ = 0;  // positions still to come from this meander
  BackwardReader reader_;
  Meander next_;  // without steps, if this is the last
  std::uint8_t position_ = 0;
  bool overflowed_ = false;
  static constexpr std::size_t capacity = 3 * tile_steps + 64 * BackwardReader::longest_page;
  alignas(64) std::array<std::uint8_t, capacity> positions_{};
};

}  // namespace animals
