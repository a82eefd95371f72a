// A pyramid kept as a word, with four plain passes for a move and its measurement. It is written
// for reading, and is the twin of Pyramid.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "animals/pyramids/fibre_grid.hpp"
#include "animals/pyramids/shape.hpp"

namespace animals {

/// Cells are numbered in the order in which they fell. Cell 0 is the source.
class PlainPyramid {
 public:
  /// Of one cell.
  explicit PlainPyramid(LayeredLattice lattice);

  /// Back to one cell.
  void clear();
  /// Lifts off a cell other than the source, and all that it holds up.
  void lift(std::size_t cell);
  /// Takes the `sites` of another pyramid, as if they had been lifted.
  void bring(std::span<const Site> other);
  /// The fibre that one of the lattice's steps leads to from a cell, if a cell dropped there would
  /// land on that very site, and no earlier step leads to it. So each fibre on which the pyramid
  /// can grow is the perch of exactly one cell and step.
  [[nodiscard]] std::optional<Fibre> perch(std::size_t cell, std::size_t step) const;
  /// Turns what is lifted, and lets it fall with its lowest cell on a perch.
  void drop(const Symmetry& turn, Fibre fibre);

  /// Without the lifted cells.
  [[nodiscard]] std::size_t size() const { return word_.size(); }
  [[nodiscard]] std::vector<Site> sites() const { return word_; }
  [[nodiscard]] PyramidShape shape() const;

 private:
  void let_fall(Site& site);

  GasLattice base_;
  std::vector<Step> steps_;
  std::vector<Site> word_;
  std::vector<Site> lifted_;
  FibreGrid<std::int32_t> tops_;        // the highest layer on each fibre
  FibreGrid<std::int32_t> is_covered_;  // by a lifted cell; all 0 between calls
};

}  // namespace animals
