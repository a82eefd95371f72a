#include "animals/observables/observable.hpp"

#include <array>

namespace animals {

std::span<const Observable* const> all_observables() {
  static constexpr std::array all{
#define ANIMALS_OBSERVABLE(name) &observables::name,
#include "animals/observables/list.def"
#undef ANIMALS_OBSERVABLE
  };
  return all;
}

}  // namespace animals
