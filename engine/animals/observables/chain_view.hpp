// The state of a chain as observables see it, with no more work than they need.
#pragma once

#include "animals/observables/observable.hpp"
#include "animals/pyramids/pyramid.hpp"

namespace animals {

/// How much of a state is needed. Each costs more than the one before.
enum class StateDetail : std::uint8_t {
  shape,    ///< what the chain keeps up to date
  cells,    ///< in the order in which they lie in the chain
  sorted,   ///< by layer and fibre, which the passes in the plane need
  dropped,  ///< in the order that all other parts of the project give
};

StateDetail state_detail_for(std::span<const Observable* const> observables);

// Their names up to version 1.2.
using Look = StateDetail;
inline Look look_for(std::span<const Observable* const> observables) {
  return state_detail_for(observables);
}

class ChainView {
 public:
  /// Valid until the next call.
  Anatomy& of(Pyramid& pyramid, LayeredLattice lattice, StateDetail detail);

 private:
  std::vector<Site> sites_;
  Animal cells_;
  Anatomy anatomy_;
};

}  // namespace animals
