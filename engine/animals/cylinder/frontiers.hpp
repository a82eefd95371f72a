// The states of the transfer matrix on a cylinder, and their symmetries.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/animal.hpp"

namespace animals::cylinder {

/// A lattice wrapped so that a layer has `width` sites, and the ring has twice as many fibres.
struct Cylinder {
  Lattice lattice = Lattice::square;
  int width = 2;
};

inline constexpr int min_width = 2;
/// Up to this width, the frontiers can be numbered in 32 bits.
constexpr int max_width(Lattice lattice) { return lattice == Lattice::square ? 46 : 26; }

/// All that decides how an animal can go on: a letter for each site of its next layer. The highest
/// bit of a letter says that the site is open, which is that a step leads to it from a cell. On the
/// triangular lattice a lower bit says that the top layer has a cell just before the site.
///
/// A cell opens two sites side by side. So there are only about 1.755^width frontiers on the square
/// lattice, and 2.618^width on the triangular one.
using Frontier = std::uint64_t;

constexpr int letter_bits(Lattice lattice) { return lattice == Lattice::square ? 1 : 2; }

constexpr bool is_open(Lattice lattice, Frontier letter) {
  return letter >> (letter_bits(lattice) - 1) != 0;
}

/// What a site's letter becomes, given whether the new layer has a cell on it, and on the site
/// before it. The letters move half a site back with each layer.
constexpr Frontier next_letter(Lattice lattice, Frontier letter, bool cell, bool cell_before) {
  if (lattice == Lattice::square) return cell || cell_before ? 1 : 0;
  if (cell_before) return 0b11;
  return cell || (letter & 1) != 0 ? 0b10 : 0;
}

/// The lowest `count` bits.
constexpr Frontier low_bits(int count) { return (Frontier{1} << count) - 1; }

/// Turned round the ring by some bits, towards the high ones.
constexpr Frontier turned(const Cylinder& cylinder, Frontier frontier, int bits) {
  const int length = cylinder.width * letter_bits(cylinder.lattice);
  return (frontier << bits | frontier >> (length - bits)) & low_bits(length);
}

Frontier mirrored(const Cylinder& cylinder, Frontier frontier);

/// Calls `visit` with the image of a frontier under each rotation and reflection.
template <class Visit>
void for_each_image(const Cylinder& cylinder, Frontier frontier, Visit visit) {
  for (const Frontier side : {frontier, mirrored(cylinder, frontier)}) {
    for (int site = 0; site < cylinder.width; ++site)
      visit(turned(cylinder, side, site * letter_bits(cylinder.lattice)));
  }
}

/// In order, the frontiers with an open site that are the least of their images.
std::vector<Frontier> least_frontiers(const Cylinder& cylinder);

}  // namespace animals::cylinder
