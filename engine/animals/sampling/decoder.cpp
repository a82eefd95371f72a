#include "animals/sampling/decoder.hpp"

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

namespace animals {

void Decoder::open(const Route& route) {
  at_ = filled_ = 0;
  overflowed_ = false;
  if (route.source.steps == 0) {
    next_ = {};
    start(route.rest, 0);
  } else {
    next_ = route.rest;
    start(route.source, 0);
    // The source's last step is a new maximum, which places the first cell of the rest.
    if (next_.steps > 0) ++wanted_;
  }
}

void Decoder::start(const Meander& meander, std::uint8_t first_position) {
  std::construct_at(&reader_, meander);  // a copy would wait for the stores that it reads
  position_ = static_cast<std::uint8_t>(first_position + 1 - reader_.padding());
  wanted_ = meander.steps;
}

bool Decoder::refill(const Kernels& kernels, Lattice lattice) {
  if (overflowed_) return false;
  std::memmove(positions_.data(), &positions_[at_], tile_steps);
  filled_ -= at_;
  at_ = 0;
  BackwardReader::Page page;
  while (filled_ <= tile_steps && (wanted_ > 0 || next_.steps > 0)) {
    if (wanted_ == 0) {
      --filled_;
      start(std::exchange(next_, {}), positions_[filled_]);
    }
    Trail trail{&positions_[filled_], position_};
    const std::uint8_t* const begin = trail.end;
    const auto words = reader_.next(kernels, page);
    // Near the end only some words are needed. One holds about 24 or 32 cells.
    for (std::size_t left = words.size(); left > 0 && trail.end - begin < wanted_;) {
      const std::size_t count =
          std::min<std::size_t>(left, (wanted_ - (trail.end - begin)) / 24 + 2);
      left -= count;
      overflowed_ = !kernels.decode(lattice, {&words[left], count + 1}, trail);
      if (overflowed_) return false;
    }
    const std::int64_t gained = std::min<std::int64_t>(wanted_, trail.end - begin);
    filled_ += gained;
    wanted_ -= gained;
    position_ = trail.position;
  }
  return true;
}

}  // namespace animals
