#include "animals/cylinder/frontiers.hpp"

namespace animals::cylinder {
namespace {

/// The bits that no layer of cells could have set: an open site with no open neighbour on the
/// square lattice, and a cell beside a closed site on the triangular one.
Frontier impossible_bits(const Cylinder& cylinder, Frontier frontier) {
  const Frontier below = turned(cylinder, frontier, 1);
  const Frontier above =
      turned(cylinder, frontier, cylinder.width * letter_bits(cylinder.lattice) - 1);
  if (cylinder.lattice == Lattice::square) return frontier & ~(below | above);
  return frontier & 0x5555'5555'5555'5555 & ~(below & above);
}

bool is_least(const Cylinder& cylinder, Frontier frontier) {
  bool least = true;
  for_each_image(cylinder, frontier, [&](Frontier image) { least &= frontier <= image; });
  return least;
}

/// Finds the least frontiers that begin with `count` given letters, which repeat with `period`. As
/// in the usual generation of necklaces, a letter below the one a period earlier cannot follow.
void extend(const Cylinder& cylinder, Frontier start, int count, int period,
            std::vector<Frontier>& found) {
  const int bits = letter_bits(cylinder.lattice);
  const int unknown = (cylinder.width - count) * bits;
  const Frontier filled_up = start << unknown | low_bits(unknown);
  const Frontier impossible_so_far = impossible_bits(cylinder, filled_up) >> unknown;
  if (impossible_so_far != 0) return;
  if (unknown == 0) {
    if (start != 0 && is_least(cylinder, start)) found.push_back(start);
    return;
  }
  const Frontier repeat = (start >> ((period - 1) * bits)) & low_bits(bits);
  for (Frontier letter = repeat; letter <= low_bits(bits); ++letter) {
    const int new_period = letter == repeat ? period : count + 1;
    extend(cylinder, start << bits | letter, count + 1, new_period, found);
  }
}

}  // namespace

Frontier mirrored(const Cylinder& cylinder, Frontier frontier) {
  const int bits = letter_bits(cylinder.lattice);
  Frontier reversed = 0;
  for (int bit = 0; bit < cylinder.width * bits; ++bit)
    reversed = reversed << 1 | (frontier >> bit & 1);
  return turned(cylinder, reversed, bits - 1);  // which puts each bit of a letter back in its place
}

std::vector<Frontier> least_frontiers(const Cylinder& cylinder) {
  std::vector<Frontier> found;
  extend(cylinder, 0, 0, 1, found);
  found.shrink_to_fit();
  return found;
}

}  // namespace animals::cylinder
