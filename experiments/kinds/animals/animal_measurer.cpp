#include "kinds/animals/animal_measurer.hpp"

#include <cmath>

#include "animals/observables/survey.hpp"
#include "kinds/instruction_set.hpp"
#include "plugins/plugin.hpp"

namespace experiments {
namespace {

class AnimalMeasurer : public Measurer {
 public:
  AnimalMeasurer(std::uint64_t seed, std::shared_ptr<const Selection> selection)
      : seed_(seed),
        selection_(std::move(selection)),
        survey_(animals::Sampler(seed, chosen_kernels(), heartbeat()), selection_->surveyed) {
    for (const auto& [functions, slots] : selection_->groups) {
      const auto record = [this, &slots = slots](std::size_t output,
                                                 std::span<const double> values) {
        averager_.add(slots[output], values);
      };
      callers_.push_back(functions.front().plugin->caller(functions, record, heartbeat()));
    }
    if (const auto& function = selection_->weighing_function) {
      const auto keep = [this](std::size_t /*output*/, std::span<const double> values) {
        weight_ = values.front();
      };
      weigher_ = function->plugin->caller({*function}, keep, heartbeat());
      survey_.weigh = [this](animals::Anatomy& animal, std::uint64_t index) {
        weigher_->observe(index, animal.coordinates());
        weigher_->finish();
        return weight_;
      };
    }
  }

  void retarget(const animals::Population& population, const std::string& path) {
    population_ = population;
    const SampleContext context{fmt::format("{} with seed {}", path, seed_),
                                std::string(name_of(population.lattice))};
    for (const auto& caller : callers_) caller->context = context;
    if (weigher_) weigher_->context = context;
  }

  void measure(std::uint64_t first, std::uint64_t count, Measurements& measurements) override {
    const std::uint64_t states = population_.states();
    averager_.begin(measurements, states, selection_->keeps_states);
    std::uint64_t visited = 0;
    survey_.sample(
        population_, first, count,
        [&](animals::Anatomy& animal) {
          measure_built_in(animal, measurements);
          for (const auto& caller : callers_)
            caller->observe(first + visited / states, animal.coordinates());
          ++visited;
        },
        [&](std::span<const double> stages) {
          for (std::size_t i = 0; i < stages.size(); ++i)
            measurements.columns[selection_->scalars.size() + i].push_back(stages[i]);
        });
    for (const auto& caller : callers_) caller->finish();
  }

 private:
  void measure_built_in(animals::Anatomy& animal, Measurements& measurements) {
    const Selection& selection = *selection_;
    for (std::size_t i = 0; i < selection.scalars.size(); ++i) {
      if (selection.scalars[i] != nullptr)
        averager_.add_scalar(i, value_of(*selection.scalars[i], animal));
    }
    for (std::size_t i = 0; i < selection.profiles.size(); ++i) {
      if (selection.profiles[i] == nullptr) continue;
      counts_.clear();
      selection.profiles[i]->counts(animal, counts_);
      if (selection.has_means) {
        averager_.add_profile<std::int64_t>(i, counts_);
      } else {
        measurements.profiles[i].counts.add(counts_);
      }
    }
  }

  std::uint64_t seed_;
  std::shared_ptr<const Selection> selection_;
  animals::Survey survey_;
  animals::Population population_;
  StateAverager averager_;
  std::vector<std::unique_ptr<Caller>> callers_;
  std::unique_ptr<Caller> weigher_;
  double weight_ = 0;  // the last value that it gave
  std::vector<std::int64_t> counts_;
};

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
  const auto names = names_for(population);
  const std::string& path = names.first;
  const auto retarget = [=](Measurer& measurer) {
    dynamic_cast<AnimalMeasurer&>(measurer).retarget(population, path);
  };
  return {.path = path,
          .labels = names.second,
          .samples = samples,
          .work = needs.work,
          .batch = needs.batch,
          .memory = needs.memory,
          .is_timed = !selection->groups.empty(),
          .profiles = profiles_of(*selection, population.size),
          .instrument =
              [=](std::uint64_t seed) {
                auto measurer = std::make_unique<AnimalMeasurer>(seed, selection);
                retarget(*measurer);
                return measurer;
              },
          .exact_mean =
              [=](std::size_t scalar) {
                const animals::Observable* const observable = selection->scalars[scalar];
                const bool is_known = observable != nullptr && observable->exact_mean != nullptr &&
                                      plane_lattice(population.lattice) &&
                                      (!population.weight || population.weight->beta == 0);
                return is_known ? observable->exact_mean(population.ensemble()) : std::nan("");
              },
          .retarget = retarget,
          .resolution = population.chain ? 1.0 / population.size : 0};
}

}  // namespace experiments
