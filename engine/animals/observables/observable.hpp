// What can be measured of an animal. Each observable is one file here, and one line of list.def.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "animals/shape/anatomy.hpp"
#include "animals/statistics/value_type.hpp"

namespace animals {

/// The lattices on which an observable is defined, and what a Markov chain must do to measure it.
enum class Scope : std::uint8_t {
  plane,    ///< in two dimensions
  space,    ///< in three too: it reads only the coordinates, the size, the height and the spread
  tracked,  ///< likewise, but without the coordinates, so that a chain knows it after every move
};

/// A *scalar* has one value for each animal, and sets `value`. A *profile* has a count in each of
/// many bins, and sets `counts` and `bin`.
struct Observable {
  std::string_view name{};
  std::string_view meaning{};
  /// What it must see of an animal from each source. Detail::extent needs no cells, and is fastest.
  Detail from_point = Detail::cells;
  Detail from_compact = Detail::cells;
  int scratch_per_cell = 0;  ///< bytes, for the estimate of a run's memory

  ValueType type = ValueType::integer;  ///< a value that does not fit it stops the run
  double (*value)(Anatomy&) = nullptr;
  /// The ensemble's exact mean, or NaN where it is not known.
  double (*exact_mean)(const Ensemble&) = nullptr;

  /// Appends to an empty list, as in profile_along.cpp. Bins left off the end count as zero.
  void (*counts)(Anatomy&, std::vector<std::int64_t>&) = nullptr;
  BinRange (*bin)(std::int32_t size, std::size_t index) = nullptr;

  /// If set, it reads the cells only through these passes, so a Survey need not keep them. See
  /// gyration_x.cpp.
  Passes (*passes)(const Ensemble&) = nullptr;

  Scope scope = Scope::plane;

  [[nodiscard]] bool is_scalar() const { return value != nullptr; }
  [[nodiscard]] Detail needs(Source source) const {
    return source == Source::point ? from_point : from_compact;
  }
};

/// For Observable::passes, when they are the same for all ensembles.
template <Passes These>
Passes only(const Ensemble& /*ensemble*/) {
  return These;
}

[[noreturn]] void refuse_value(const Observable& scalar, double value);

/// A scalar's value. Throws std::logic_error if its type cannot hold that.
inline double value_of(const Observable& scalar, Anatomy& animal) {
  const double value = scalar.value(animal);
  if (!fits(scalar.type, value)) refuse_value(scalar, value);
  return value;
}

/// Measures nothing. It makes a Survey keep the coordinates, for a visitor that reads them itself.
inline constexpr Observable keep_coordinates{.scope = Scope::space};

namespace observables {
#define ANIMALS_OBSERVABLE(name) extern const Observable name;
#include "animals/observables/list.def"
#undef ANIMALS_OBSERVABLE
}  // namespace observables

std::span<const Observable* const> all_observables();

}  // namespace animals
