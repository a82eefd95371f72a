// `experiment: animals`: uniform directed animals, and their observables.
#include <algorithm>

#include "animals/sampling/sampler.hpp"
#include "framework/base/format.hpp"
#include "framework/config/sequence.hpp"
#include "kinds/animals/animal_measurer.hpp"

namespace experiments {
namespace {

using animals::Observable;

void read_animals(const Field& config, Plan& plan) {
  const auto lattices =
      read_choices(config, "lattice", names_of(animals::lattices), {0}, plan, Listing::ensembles);
  const auto sources =
      read_choices(config, "source", names_of(animals::sources), {0}, plan, Listing::ensembles);
  const auto sizes = read_counts(config.require("sizes", "[1024, 4096]"), animals::max_size);
  plan.settings.push_back({"sizes", yaml_list(sizes), true});
  const auto samples =
      read_samples(config, "sizes", sizes.size(), lattices.size() * sources.size(), plan);
  const auto selection = read_observables(config, {{"width", "height"}}, plan);
  const auto plan_one = [&](std::size_t lattice, std::size_t source, std::uint64_t size,
                            std::uint64_t count) {
    return plan_animals({layered(animals::lattices[lattice]), animals::sources[source],
                         static_cast<std::int32_t>(size)},
                        selection, count);
  };

  plan.growing = {"height", "width"};
  plan.work_unit = "cell";
  plan.label_names = {"lattice", "source", "size"};
  for (const std::size_t lattice : lattices) {
    for (const std::size_t source : sources) {
      for (std::size_t i = 0; i < sizes.size(); ++i)
        plan.ensembles.push_back(plan_one(lattice, source, sizes[i], samples[i]));
    }
  }
  plan.trial = plan_one(lattices[0], sources[0],
                        std::min<std::uint64_t>(std::ranges::max(sizes), 1 << 16), 1);
}

std::string describe_animals() {
  std::vector<std::vector<std::string>> scalars;
  std::vector<std::vector<std::string>> profiles;
  for (const Observable* observable : animals::all_observables()) {
    (observable->is_scalar() ? scalars : profiles)
        .push_back({"", std::string(observable->name), std::string(observable->meaning)});
  }
  return fmt::format(
      "Observables with one value for each animal:\n{}\nObservables with many, averaged over each "
      "ensemble:\n{}",
      as_table(scalars), as_table(profiles));
}

}  // namespace

Kind animals_kind() {
  return {"animals",
          {"lattice", "source", "sizes", "observables"},
          {std::string(animals::sampler_name)},
          read_animals,
          describe_animals};
}

}  // namespace experiments
