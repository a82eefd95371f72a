#include "animals/observables/observable.hpp"

namespace animals::observables {
namespace {

double count_holes(Anatomy& animal) {
  const auto closures = static_cast<double>(animal.closures());
  if (animal.lattice() == Lattice::square) return closures;
  // Here the source does not shut off what lies above it, so a merger of components is no hole.
  return closures - (animal.extent().source_size - components.value(animal));
}

Passes passes_for_holes(const Ensemble& ensemble) {
  const bool has_bays = ensemble.lattice != Lattice::square && ensemble.source == Source::compact;
  return has_bays ? Passes::closures | Passes::component_count : Passes::closures;
}

}  // namespace

const Observable holes{
    .name = "holes",
    .meaning = "bounded components of the complement",
    .value = count_holes,
    .passes = passes_for_holes,
};

}  // namespace animals::observables
