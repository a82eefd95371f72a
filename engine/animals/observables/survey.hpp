// Samples animals for a list of observables, keeping no more of each than they need.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "animals/observables/animal_chain.hpp"
#include "animals/sampling/sampler.hpp"

namespace animals {

/// What it takes to measure some observables on an ensemble.
struct Needs {
  Detail detail = Detail::extent;  ///< what must be kept
  std::optional<Passes> passes;    ///< or else, what to find as the cells fall
  std::size_t batch = 1;           ///< runs of samples are fastest in multiples of this
  std::uint64_t memory = 0;        ///< a generous estimate of the bytes, for each thread
  std::uint64_t work = 1;          ///< for one sample, in units of a few nanoseconds
};

Needs needs_of(const Ensemble& ensemble, std::span<const Observable* const> observables);

/// The same, for either sampler.
Needs needs_for(const Population& population, std::span<const Observable* const> observables);

/// Holds scratch memory, so each thread needs its own.
class Survey {
 public:
  Survey(Sampler sampler, std::vector<const Observable*> observables)
      : sampler_(std::move(sampler)), observables_(std::move(observables)) {}

  using Visitor = std::function<void(Anatomy&)>;
  /// Is given the stages of a burn-in, of the quantities of AnimalChain::watched.
  using StageVisitor = std::function<void(std::span<const double>)>;

  /// Visits `count` samples in order, from number `first`, each ready for the observables.
  void run(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
           const Visitor& visit);

  /// The same for one batch, whose cells are left in `memory`, as by Sampler::sample_into.
  void run_into(const Ensemble& ensemble, std::uint64_t first, Cell* memory, std::size_t stride,
                const Visitor& visit);

  /// As `run`, for either sampler. A chain is visited once for each of its states.
  /// Throws std::invalid_argument if an observable is not defined on the lattice.
  void sample(const Population& population, std::uint64_t first, std::uint64_t count,
              const Visitor& visit, const StageVisitor& visit_stages = {});

  /// Gives the value of a weight whose observable is `keep_coordinates`, in the chain of that
  /// index.
  std::function<double(Anatomy&, std::uint64_t index)> weigh;

 private:
  Sampler sampler_;
  std::vector<const Observable*> observables_;
  Anatomy anatomy_;
  std::optional<LanePasses> passes_;
  Ensemble watched_;  // the last that they were for
};

}  // namespace animals
