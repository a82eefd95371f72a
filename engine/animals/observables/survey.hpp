// Samples animals for a list of observables, keeping no more of each than they need.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "animals/observables/observable.hpp"
#include "animals/sampling/sampler.hpp"

namespace animals {

/// What it takes to measure some observables on an ensemble.
struct Needs {
  Detail detail = Detail::extent;  ///< what must be kept
  std::optional<Passes> passes;    ///< or else, what to find as the cells fall
  std::size_t batch = 1;           ///< runs of samples are fastest in multiples of this
  std::uint64_t memory = 0;        ///< a generous estimate of the bytes, for each thread
};

Needs needs_of(const Ensemble& ensemble, std::span<const Observable* const> observables);

/// Holds scratch memory, so each thread needs its own.
class Survey {
 public:
  Survey(Sampler sampler, std::vector<const Observable*> observables)
      : sampler_(std::move(sampler)), observables_(std::move(observables)) {}

  /// Visits `count` samples in order, from number `first`, each ready for the observables.
  void run(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
           const std::function<void(Anatomy&)>& visit);

 private:
  Sampler sampler_;
  std::vector<const Observable*> observables_;
  Anatomy anatomy_;
  std::optional<LanePasses> passes_;
  Ensemble watched_;  // the last that they were for
};

}  // namespace animals
