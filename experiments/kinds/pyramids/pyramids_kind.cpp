// `experiment: pyramids`: independent Markov chains on the animals of any layered lattice.
#include <algorithm>

#include "animals/pyramids/weighted_chain.hpp"
#include "framework/config/sequence.hpp"
#include "kinds/animals/animal_measurer.hpp"
#include "kinds/pyramids/chain_length.hpp"
#include "kinds/pyramids/weights.hpp"

namespace experiments {
namespace {

animals::ChainLength read_length(const Field& config, std::int32_t largest, Plan& plan) {
  animals::ChainLength length;
  if (config.find("weight")) length.burn_in = animals::default_weighted_burn_in;
  const auto check = [&](const Field& field) {
    field.located([&] {
      check_chain_length(largest, length.moves(largest), animals::max_saved_chain_moves(largest));
    });
  };
  if (const auto field = config.find("burn_in")) {
    length.burn_in = field->located([&] { return parse_burn_in(field->text()); });
    check(*field);
  }
  if (const auto field = config.find("moves")) {
    length.states = field->count(1, UINT64_MAX);
    check(*field);
  }
  plan.burn_in = length.burn_in;
  plan.settings.push_back({"burn_in", fmt::format("{}", length.burn_in)});
  if (const auto field = config.find("sweeps")) {
    if (config.find("moves"))
      field->reject("give either this or 'moves'; a sweep is one move for each cell");
    read_sweeps(config, max_sweeps, plan);
    length.sweeps = plan.sweeps;
    check(*field);
  } else {
    plan.settings.push_back({"moves", std::to_string(length.states)});
  }
  check(config);
  return length;
}

std::uint64_t measured_states(const animals::ChainLength& length, bool is_weighted,
                              const Plan& plan) {
  if (length.sweeps > 0) return 0;
  if (!is_weighted) return length.states;
  const bool is_stored = plan.measured_states > 0;
  return std::min(length.states, is_stored ? plan.measured_states : animals::max_weighted_states);
}

void read_pyramids(const Field& config, Plan& plan) {
  std::vector<animals::LayeredLattice> lattices;
  for (const std::size_t place :
       read_choices(config, "lattice", names_of(animals::layered_lattices),
                    {number_of(animals::LayeredLattice{})}, plan, Listing::ensembles))
    lattices.push_back(animals::layered_lattices[place]);
  const auto sizes = read_counts(config.require("sizes", "[100, 1000]"), animals::max_pyramid_size);
  plan.settings.push_back({"sizes", yaml_list(sizes), true});
  choose_sampler(config, plan);
  const auto betas = read_betas(config, plan);
  const bool is_weighted = betas.front().has_value();
  const auto samples =
      read_samples(config, "sizes", sizes.size(), lattices.size() * betas.size(), plan);
  const auto largest = static_cast<std::int32_t>(std::ranges::max(sizes));
  const animals::ChainLength length = read_length(config, largest, plan);

  plan.growing = {"height", "width"};
  plan.work_unit = "cell-move";
  plan.label_names = {"lattice", "size"};
  plan.watched.assign(animals::pyramid_observables.begin(), animals::pyramid_observables.end());
  plan.measured_states = measured_states(length, is_weighted, plan);
  const auto selection = read_observables(config, {plan.watched, lattices}, plan);
  if (is_weighted) {
    plan.label_names.emplace_back("beta");
    plan.has_two_starts = true;
    plan.watched.insert(plan.watched.end(), {"weight", "start"});
  }
  const auto plan_one = [&](animals::LayeredLattice lattice, std::uint64_t size,
                            std::optional<double> beta, animals::ChainLength chain,
                            std::uint64_t count) {
    animals::Population population{lattice, animals::Source::point, static_cast<std::int32_t>(size),
                                   chain};
    if (!beta) return plan_animals(population, selection, count);
    const animals::Observable* const built_in = selection->scalars[selection->weight.value()];
    population.weight = {built_in != nullptr ? built_in : &animals::keep_coordinates, *beta,
                         plan.scalars[*selection->weight].name};
    population.max_states = plan.measured_states;
    EnsemblePlan planned = plan_animals(population, selection, count);
    if (plan.sweeps == 0) planned.check = std::bind_front(check_weighted_chains, plan.burn_in);
    return planned;
  };
  for (const animals::LayeredLattice lattice : lattices) {
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      for (const auto beta : betas)
        plan.ensembles.push_back(plan_one(lattice, sizes[i], beta, length, samples[i]));
    }
  }
  const animals::ChainLength brief{1, std::min<std::uint64_t>(length.states, 5000),
                                   std::min<std::uint64_t>(length.sweeps, 5)};
  plan.trial = plan_one(lattices.back(), std::min(largest, 1000), betas.back(), brief, 1);
}

std::string describe_pyramids() {
  return "With 'experiment: pyramids', Markov chains give all of these in the plane. In three "
         "dimensions\n"
         "they give height, gyration_across, gyration_along and bonds. Plug-ins add to either.\n";
}

}  // namespace

Kind pyramids_kind() {
  return {"pyramids",
          {"lattice", "sizes", "burn_in", "moves", "sweeps", "observables", "weight", "beta"},
          {std::string(animals::chain_name), std::string(animals::weighted_chain_name)},
          read_pyramids,
          describe_pyramids};
}

}  // namespace experiments
