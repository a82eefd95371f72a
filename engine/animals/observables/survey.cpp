#include "animals/observables/survey.hpp"

#include <algorithm>

namespace animals {

namespace {

/// Animals grow one at a time if the passes over sixteen typical ones would take more than this.
constexpr std::uint64_t max_memory_in_lanes = 256 << 20;

/// None, if one of the observables reads the cells themselves.
std::optional<Passes> passes_for(const Ensemble& ensemble,
                                 std::span<const Observable* const> observables) {
  Passes passes = Passes::none;
  for (const Observable* observable : observables) {
    if (observable->needs(ensemble.source) == Detail::extent) continue;
    if (observable->passes == nullptr) return std::nullopt;
    passes = passes | observable->passes(ensemble);
  }
  return passes;
}

Needs needs_with_cells(const Ensemble& ensemble, std::span<const Observable* const> observables) {
  std::uint64_t bytes_per_cell = 1;  // for the rows that the passes keep
  for (const Observable* observable : observables) bytes_per_cell += observable->scratch_per_cell;
  return {Detail::cells, std::nullopt, Sampler::batch_size(ensemble, Detail::cells),
          Sampler::memory_needed(ensemble, Detail::cells) + bytes_per_cell * ensemble.size};
}

}  // namespace

Needs needs_of(const Ensemble& ensemble, std::span<const Observable* const> observables) {
  Needs needs{Detail::extent, std::nullopt, Sampler::batch_size(ensemble, Detail::extent),
              Sampler::memory_needed(ensemble, Detail::extent)};
  if (std::ranges::all_of(observables, [&](const Observable* observable) {
        return observable->needs(ensemble.source) == Detail::extent;
      }))
    return needs;
  needs.passes = passes_for(ensemble, observables);
  if (!needs.passes) return needs_with_cells(ensemble, observables);

  const std::uint64_t typical = typical_memory(*needs.passes, ensemble);
  if (needs.batch * typical > max_memory_in_lanes) needs.batch = 1;
  // The height varies by about a quarter of its mean, and the total of a batch by much less.
  needs.memory += (needs.batch + 1) * typical + needs.batch * typical / 8;
  return needs;
}

void Survey::run(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
                 const std::function<void(Anatomy&)>& visit) {
  const Needs needs = needs_of(ensemble, observables_);
  const auto visit_cells = [&](const Extent& extent, Cells cells) {
    anatomy_.reset(ensemble.lattice, extent, cells);
    visit(anatomy_);
  };
  if (!needs.passes) return sampler_.sample(ensemble, first, count, needs.detail, visit_cells);

  if (!passes_ || watched_ != ensemble)
    passes_.emplace(*needs.passes, ensemble.lattice, ensemble.source);
  watched_ = ensemble;
  sampler_.watch(ensemble, first, count, needs.batch, *passes_,
                 [&](const Extent& extent, Cells cells, std::size_t lane) {
                   if (!cells.empty()) return visit_cells(extent, cells);
                   anatomy_.reset(ensemble, extent, *passes_, lane);
                   visit(anatomy_);
                 });
}

}  // namespace animals
