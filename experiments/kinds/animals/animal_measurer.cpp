#include "kinds/animals/animal_measurer.hpp"

#include <cmath>

#include "animals/observables/survey.hpp"
#include "kinds/animals/animal_observer.hpp"
#include "kinds/instruction_set.hpp"

namespace experiments {
namespace {

SampleContext context_of(const animals::Population& population, const std::string& path,
                         std::uint64_t seed) {
  return {fmt::format("{} with seed {}", path, seed), std::string(name_of(population.lattice)),
          population.chain.has_value()};
}

/// With the exact sampler.
class AnimalMeasurer : public Measurer {
 public:
  AnimalMeasurer(std::uint64_t seed, const std::shared_ptr<const Selection>& selection)
      : seed_(seed),
        survey_(animals::Sampler(seed, chosen_kernels(), heartbeat()), selection->surveyed),
        observer_(selection, heartbeat()) {}

  void retarget(const animals::Population& population, const std::string& path) {
    ensemble_ = population.ensemble();
    observer_.set_context(context_of(population, path, seed_));
  }

  void measure(std::uint64_t first, std::uint64_t count, Measurements& measurements) override {
    std::uint64_t index = first;
    const std::uint64_t end = first + count;
    const animals::Survey::Visitor visit = [&](animals::Anatomy& animal) {
      observer_.observe(index++, animal, measurements);
    };
    const std::size_t batch = animals::Sampler::batch_size(ensemble_, animals::Detail::cells);
    // An odd number of cache lines keeps the lanes out of each other's cache sets.
    const std::size_t stride = ((ensemble_.size + 7) / 8 | 1) * 8;
    while (end - index >= batch) {
      auto* const room = reinterpret_cast<animals::Cell*>(observer_.room_for(batch, 2 * stride));
      if (room == nullptr) break;
      survey_.run_into(ensemble_, index, room, stride, visit);
    }
    if (index < end) survey_.run(ensemble_, index, end - index, visit);
    observer_.finish();
  }

 private:
  std::uint64_t seed_;
  animals::Survey survey_;
  animals::Ensemble ensemble_;
  AnimalObserver<Measurements> observer_;
};

animals::StateDetail detail_for(const PluginFunction& function) {
  return function.plugin->order_free.contains(function.name) ? animals::StateDetail::cells
                                                             : animals::StateDetail::dropped;
}

animals::StateDetail detail_for(const Selection& selection) {
  std::vector built_in = selection.surveyed;
  std::erase(built_in, &animals::keep_coordinates);
  animals::StateDetail detail = animals::state_detail_for(built_in);
  for (const Selection::Group& group : selection.groups) {
    for (const PluginFunction& function : group.functions)
      detail = std::max(detail, detail_for(function));
  }
  return detail;
}

class ObservedChain : public animals::AnimalChain {
 public:
  ObservedChain(std::uint64_t seed, const animals::Population& population,
                const std::shared_ptr<const Selection>& selection,
                const animals::Heartbeat& heartbeat)
      : AnimalChain(seed, population, detail_for(*selection), chosen_kernels(), heartbeat),
        seed_(seed),
        observer_(selection, heartbeat) {
    if (const auto& function = selection->weighing_function) {
      const auto keep = [this](std::size_t /*output*/, std::span<const double> values) {
        weight_ = values.front();
      };
      weigher_ = function->plugin->caller({*function}, keep, heartbeat);
      weighing_detail_ = detail_for(*function);
    }
  }

  void retarget(const animals::Population& population, const std::string& path) {
    set_population(population);
    const SampleContext context = context_of(population, path, seed_);
    observer_.set_context(context);
    if (weigher_) weigher_->context = context;
  }

  void measure(animals::ChainAverages& averages) override {
    observer_.observe(index(), animal(), averages);
  }
  void flush(animals::ChainAverages& /*averages*/) override { observer_.finish(); }

 private:
  double weigh(animals::Anatomy& state) override {
    weigher_->observe(index(), state.coordinates());
    weigher_->finish();
    return weight_;
  }
  [[nodiscard]] animals::StateDetail weighing_detail() const override { return weighing_detail_; }

  std::uint64_t seed_;
  AnimalObserver<animals::ChainAverages> observer_;
  std::unique_ptr<Caller> weigher_;
  animals::StateDetail weighing_detail_{};
  double weight_ = 0;  // the last value that it gave
};

void plan_exact_samples(const animals::Population& population,
                        const std::shared_ptr<const Selection>& selection, EnsemblePlan& planned) {
  planned.retarget = [population, path = planned.path](Measurer& measurer) {
    dynamic_cast<AnimalMeasurer&>(measurer).retarget(population, path);
  };
  planned.instrument = [selection, retarget = planned.retarget](std::uint64_t seed) {
    auto measurer = std::make_unique<AnimalMeasurer>(seed, selection);
    retarget(*measurer);
    return measurer;
  };
}

void plan_chains(const animals::Population& population,
                 const std::shared_ptr<const Selection>& selection, EnsemblePlan& planned) {
  const auto work_of_moves = static_cast<double>(animals::needs_for(population, {}).work);
  const auto retarget = [population, path = planned.path](animals::MarkovChain& chain) {
    dynamic_cast<ObservedChain&>(chain).retarget(population, path);
  };
  const auto make = [=](std::uint64_t seed, const animals::Heartbeat& heartbeat) {
    auto chain = std::make_unique<ObservedChain>(seed, population, selection, heartbeat);
    retarget(*chain);
    return chain;
  };
  planned.chain = {.schedule = animals::schedule_of(population),
                   .measuring_share = 1 - work_of_moves / static_cast<double>(planned.work),
                   .state_bytes = sizeof(animals::Site) * population.size,
                   .make = make,
                   .retarget = retarget};
  planned.resolution = 1.0 / population.size;
}

/// The path and the labels.
std::pair<std::string, std::vector<Label>> names_for(const animals::Population& population) {
  std::string path;
  std::vector<Label> labels;
  const auto add = [&](std::string_view prefix, const Label& label) {
    path += fmt::format("{}{}", prefix, to_string(labels.emplace_back(label)));
  };
  add("", std::string(name_of(population.lattice)));
  if (!population.chain) add("/", std::string(name_of(population.source)));
  add("/n", population.size);
  if (population.weight) add("/beta", population.weight->beta);
  return {path, labels};
}

std::vector<Profile> profiles_of(const Selection& selection, std::int32_t size) {
  std::vector<Profile> profiles;
  for (std::size_t i = 0; i < selection.profiles.size(); ++i) {
    Profile& profile =
        profiles.emplace_back(Profile{.name = selection.profile_names[i], .is_real = true});
    if (const animals::Observable* const observable = selection.profiles[i]) {
      profile.bin = [=](std::size_t bin) { return observable->bin(size, bin); };
      profile.is_real = selection.has_means;
    }
  }
  return profiles;
}

}  // namespace

EnsemblePlan plan_animals(const animals::Population& population,
                          const std::shared_ptr<const Selection>& selection,
                          std::uint64_t samples) {
  animals::Needs needs = animals::needs_for(population, selection->surveyed);
  for (const Selection::Group& group : selection->groups) {
    if (const auto& plugin = group.functions.front().plugin)
      needs.memory += plugin->memory(population.size);
  }
  const auto exact_mean = [=](std::size_t scalar) {
    const animals::Observable* const observable = selection->scalars[scalar];
    const bool is_known = observable != nullptr && observable->exact_mean != nullptr &&
                          plane_lattice(population.lattice) &&
                          (!population.weight || population.weight->beta == 0);
    return is_known ? observable->exact_mean(population.ensemble()) : std::nan("");
  };
  const auto [path, labels] = names_for(population);
  EnsemblePlan planned{.path = path,
                       .labels = labels,
                       .samples = samples,
                       .work = needs.work,
                       .batch = needs.batch,
                       .memory = needs.memory,
                       .is_timed = !selection->groups.empty(),
                       .profiles = profiles_of(*selection, population.size),
                       .exact_mean = exact_mean};
  (population.chain ? plan_chains : plan_exact_samples)(population, selection, planned);
  return planned;
}

}  // namespace experiments
