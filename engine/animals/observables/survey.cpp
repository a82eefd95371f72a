#include "animals/observables/survey.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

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
          Sampler::memory_needed(ensemble, Detail::cells) + bytes_per_cell * ensemble.size,
          static_cast<std::uint64_t>(ensemble.size)};
}

/// In units of work for each cell.
std::uint64_t work_of(StateDetail detail) {
  return std::array<std::uint64_t, 4>{0, 2, 15, 40}[static_cast<std::size_t>(detail)];
}

/// Shows each measured state to a visitor.
class VisitedChain : public AnimalChain {
 public:
  using Weigher = decltype(Survey::weigh);

  VisitedChain(const Sampler& sampler, const Population& population, StateDetail detail,
               const Survey::Visitor& visit, const Weigher& weigher)
      : AnimalChain(sampler.seed(), population, detail, sampler.kernels(), sampler.heartbeat()),
        visit_(visit),
        weigher_(weigher) {}

  void measure(ChainAverages& /*averages*/) override { visit_(animal()); }

 private:
  double weigh(Anatomy& state) override { return weigher_(state, index()); }

  const Survey::Visitor& visit_;
  const Weigher& weigher_;
};

}  // namespace

Needs needs_of(const Ensemble& ensemble, std::span<const Observable* const> observables) {
  Needs needs{Detail::extent, std::nullopt, Sampler::batch_size(ensemble, Detail::extent),
              Sampler::memory_needed(ensemble, Detail::extent),
              static_cast<std::uint64_t>(ensemble.size)};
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

Needs needs_for(const Population& population, std::span<const Observable* const> observables) {
  if (!population.chain) return needs_of(population.ensemble(), observables);
  const std::int32_t size = population.size;
  Needs needs{.memory = chain_memory(size),
              .work = static_cast<std::uint64_t>(chain_work(size, population.chain->moves(size)))};
  const StateDetail detail = state_detail_for(observables);
  needs.work += population.states() * size * work_of(detail);
  if (population.weight) {  // a move that is refused is made twice
    const std::uint64_t each_cell =
        1 + work_of(state_detail_for({&population.weight->observable, 1}));
    needs.work += static_cast<std::uint64_t>(population.chain->moves(size)) * size * each_cell;
  }
  if (detail == StateDetail::shape) return needs;
  constexpr std::uint64_t bytes_for_a_cell = 100;
  needs.detail = Detail::cells;
  needs.memory += size * bytes_for_a_cell;
  return needs;
}

void Survey::run(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
                 const Visitor& visit) {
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

void Survey::run_into(const Ensemble& ensemble, std::uint64_t first, Cell* memory,
                      std::size_t stride, const Visitor& visit) {
  sampler_.sample_into(ensemble, first, memory, stride, [&](const Extent& extent, Cells cells) {
    anatomy_.reset(ensemble.lattice, extent, cells);
    visit(anatomy_);
  });
}

void Survey::sample(const Population& population, std::uint64_t first, std::uint64_t count,
                    const Visitor& visit, const StageVisitor& visit_stages) {
  for (const Observable* observable : observables_) {
    if (!is_defined_on(population.lattice, *observable))
      throw std::invalid_argument(std::string(observable->name) + " is defined only in the plane");
  }
  if (!population.chain) return run(population.ensemble(), first, count, visit);

  VisitedChain chain(sampler_, population, state_detail_for(observables_), visit, weigh);
  ChainDriver driver(chain, schedule_of(population));
  for (std::uint64_t index = first; index < first + count; ++index) {
    driver.start(index);
    driver.run_to_end();
    if (visit_stages) visit_stages(driver.stages());
  }
}

}  // namespace animals
