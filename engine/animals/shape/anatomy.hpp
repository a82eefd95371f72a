// One animal, as observables see it. A pass that was not made as its cells fell is made when first
// asked for, and only once, however many observables ask.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "animals/animal.hpp"
#include "animals/shape/bonds.hpp"
#include "animals/shape/passes.hpp"

namespace animals {

class Anatomy {
 public:
  Anatomy() = default;
  Anatomy(Lattice lattice, Cells cells) { reset(lattice, extent_of(cells), cells); }

  /// Moves on to another animal, keeping the scratch memory. `cells` must outlive its use, and may
  /// be empty if only the extent will be read.
  void reset(Lattice lattice, const Extent& extent, Cells cells) {
    lattice_ = layered(lattice);
    extent_ = extent;
    cells_ = cells;
    coordinates_ = coordinates_of(cells);
    size_ = std::ssize(cells);
    results_.made = Passes::none;
    has_holes_ = false;
  }

  /// Moves on to an animal whose cells some passes saw in a lane.
  void reset(const Ensemble& ensemble, const Extent& extent, LanePasses& passes, std::size_t lane) {
    reset(ensemble.lattice, extent, {});
    size_ = ensemble.size;
    passes.report(lane, extent, results_);
  }

  /// Moves on to an animal of which only the height and perhaps the coordinates are known.
  void reset(LayeredLattice lattice, std::int32_t size, std::int32_t height,
             Coordinates coordinates = {}) {
    reset(Lattice::square, {.height = height}, {});
    lattice_ = lattice;
    size_ = size;
    coordinates_ = coordinates;
  }

  /// For a sampler that knows it already.
  void set_spread(const Spread& spread) {
    results_.spread = spread;
    results_.made = results_.made | Passes::spread;
  }

  /// Throws std::bad_optional_access in three dimensions.
  [[nodiscard]] Lattice lattice() const { return plane_lattice(lattice_).value(); }
  [[nodiscard]] const Extent& extent() const { return extent_; }
  /// Throws std::logic_error if the cells were not kept.
  [[nodiscard]] Cells cells() const;
  /// The same, in three dimensions too.
  [[nodiscard]] Coordinates coordinates() const {
    return coordinates_.values.empty() ? coordinates_of(cells()) : coordinates_;
  }
  /// The number of cells, if they were kept or any pass saw them.
  [[nodiscard]] std::int64_t size() const { return size_ > 0 ? size_ : std::ssize(cells()); }

  // Each of these reads the cells, unless the pass of its name saw them.
  const Contacts& contacts();
  std::int64_t closures();  ///< as in the contacts
  std::int64_t component_count();
  const Spread& spread();
  const HoleCensus& hole_census();
  std::span<const std::int64_t> component_sizes();
  std::span<const std::int32_t> cells_by_fibre();  ///< from min_x
  std::span<const std::int32_t> cells_by_layer();

  // These always read the cells.
  std::int64_t bonds() { return bond_counter_.count(lattice_, coordinates()); }
  std::span<const std::int64_t> hole_areas();

 private:
  /// Makes a pass, unless it has been made.
  template <class Make>
  void ensure(Passes pass, Make make);

  LayeredLattice lattice_ = layered(Lattice::square);
  Extent extent_;
  Cells cells_;
  Coordinates coordinates_;
  std::int64_t size_ = 0;
  PassResults results_;
  bool has_holes_ = false;
  std::vector<std::int64_t> hole_areas_;
  BondCounter bond_counter_;
};

}  // namespace animals
