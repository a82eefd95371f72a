// One animal, as observables see it. Each pass over its cells is made when first asked for, and
// only once, however many observables ask.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "animals/animal.hpp"
#include "animals/shape/contacts.hpp"
#include "animals/shape/spread.hpp"

namespace animals {

class Anatomy {
 public:
  Anatomy() = default;
  Anatomy(Lattice lattice, Cells cells) { reset(lattice, extent_of(cells), cells); }

  /// Moves on to another animal, keeping the scratch memory. `cells` must outlive its use, and may
  /// be empty if only the extent will be read.
  void reset(Lattice lattice, const Extent& extent, Cells cells) {
    lattice_ = lattice;
    extent_ = extent;
    cells_ = cells;
    contacts_.reset();
    spread_.reset();
    has_holes_ = has_components_ = false;
  }

  [[nodiscard]] Lattice lattice() const { return lattice_; }
  [[nodiscard]] const Extent& extent() const { return extent_; }
  /// Throws std::logic_error if the cells were not kept.
  [[nodiscard]] Cells cells() const;

  const Contacts& contacts();
  const Spread& spread();
  std::span<const std::int64_t> hole_areas();
  std::span<const std::int64_t> component_sizes();

 private:
  Lattice lattice_ = Lattice::square;
  Extent extent_;
  Cells cells_;
  std::optional<Contacts> contacts_;
  std::optional<Spread> spread_;
  bool has_holes_ = false;
  bool has_components_ = false;
  std::vector<std::int64_t> hole_areas_;
  std::vector<std::int64_t> component_sizes_;
};

}  // namespace animals
