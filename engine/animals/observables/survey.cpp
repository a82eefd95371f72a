#include "animals/observables/survey.hpp"

#include <algorithm>

namespace animals {

Needs needs_of(const Ensemble& ensemble, std::span<const Observable* const> observables) {
  const auto size = static_cast<std::uint64_t>(ensemble.size);
  Needs needs;
  for (const Observable* observable : observables) {
    needs.detail = std::max(needs.detail, observable->needs(ensemble.source));
    needs.memory += observable->scratch_per_cell * size;
  }
  if (needs.detail == Detail::cells) needs.memory += size;  // the rows that the passes keep
  needs.memory += Sampler::memory_needed(ensemble, needs.detail);
  needs.batch = Sampler::batch_size(ensemble, needs.detail);
  return needs;
}

void Survey::run(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
                 const std::function<void(Anatomy&)>& visit) {
  sampler_.sample(ensemble, first, count, needs_of(ensemble, observables_).detail,
                  [&](const Extent& extent, Cells cells) {
                    anatomy_.reset(ensemble.lattice, extent, cells);
                    visit(anatomy_);
                  });
}

}  // namespace animals
