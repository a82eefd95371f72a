// `experiment: gas`: independent chains of a hard-particle gas under Dhar's dynamics.
#include <algorithm>
#include <cmath>

#include "animals/gas/density_series.hpp"
#include "animals/gas/dynamics.hpp"
#include "animals/graphs/partition_function.hpp"
#include "framework/base/format.hpp"
#include "framework/config/sequence.hpp"
#include "framework/plan/chain_checks.hpp"
#include "framework/plan/kind.hpp"
#include "kinds/instruction_set.hpp"

namespace experiments {
namespace {

constexpr std::uint64_t max_sites = 1 << 24;
/// In the burn-in of one chain, and again after it: some years' worth.
constexpr std::uint64_t max_updates = 100'000'000'000'000'000;
/// Up to here, a plane torus's exact density takes a moment.
constexpr std::uint64_t max_exact_sites = 64;

/// `partition` is the torus's, filled in when first needed.
double exact_density(const animals::Gas& gas, animals::Series& partition) {
  if (gas.torus.lattice == animals::GasLattice::chain)
    return animals::chain_density(gas.activity, gas.torus.side);
  if (gas.torus.sites() > max_exact_sites) return std::nan("");
  if (partition.empty()) partition = animals::partition_function(gas.torus.graph());
  return animals::to_double(animals::mean_particles(partition, gas.activity) / gas.torus.sites());
}

/// The gap must be real, and also large enough to matter beside the density's error.
std::optional<Warning> check_equilibrium(double burn_in, const animals::Moments& moments,
                                         const animals::Moments& /*stages*/) {
  const auto [gap, gap_error] = moments.estimate(1);
  if (!(std::abs(gap) > 4 * gap_error && std::abs(gap) > moments.estimate(0).error / 2))
    return std::nullopt;
  return short_burn_in(fmt::format("a packed and an empty start differ in density by {:.2g}", gap),
                       burn_in);
}

EnsemblePlan plan_gas(const animals::Gas& gas, std::uint64_t sweeps, std::uint64_t samples,
                      const std::shared_ptr<animals::Series>& partition) {
  const std::string lattice(name_of(gas.torus.lattice));
  const auto make = [=](std::uint64_t seed, const animals::Heartbeat& /*heartbeat*/) {
    return std::make_unique<animals::Dynamics>(seed, gas, chosen_kernels());
  };
  const auto schedule = sweeps > 0 ? animals::ChainSchedule::of_sweeps(gas.burn_in, sweeps)
                                   : animals::ChainSchedule{gas.burn_in};
  return {.path = fmt::format("{}/side{}/t{}", lattice, gas.torus.side, gas.activity),
          .labels = {lattice, static_cast<std::int32_t>(gas.torus.side), gas.activity},
          .samples = samples,
          .work = gas.torus.sites() * (gas.burn_in + sweeps),
          .memory = 10 * gas.torus.sites(),
          .exact_mean =
              [=](std::size_t scalar) {
                return scalar == 0 ? exact_density(gas, *partition) : std::nan("");
              },
          .check = std::bind_front(check_equilibrium, static_cast<double>(gas.burn_in)),
          .resolution = 1 / static_cast<double>(gas.torus.sites()),
          .chain = ChainPlan{.schedule = schedule, .state_bytes = gas.torus.sites(), .make = make}};
}

void check_torus(const animals::Torus& torus, const Field& config) {
  if (const std::uint32_t colours = colour_count(torus.lattice); !torus.fits_colouring()) {
    config.require("side", "")
        .reject(fmt::format("{} does not fit the {} sublattices of the {} lattice; take a multiple "
                            "of {}, such as {}",
                            torus.side, colours, name_of(torus.lattice), colours,
                            (torus.side / colours + 1) * colours));
  }
  if (torus.sites() > max_sites) {
    config.require("side", "")
        .reject(fmt::format("this gives {} sites, and the limit is {}", with_commas(torus.sites()),
                            with_commas(max_sites)));
  }
  for (const char* key : {"burn_in", "sweeps"}) {
    const auto field = config.find(key);
    if (!field || field->count(1, max_sweeps) <= max_updates / torus.sites()) continue;
    field->reject(fmt::format("with {} sites, the limit is {} sweeps", with_commas(torus.sites()),
                              with_commas(max_updates / torus.sites())));
  }
}

void read_gas(const Field& config, Plan& plan) {
  const auto lattices = read_choices(config, "lattice", names_of(animals::gas_lattices), {1}, plan,
                                     Listing::ensembles);
  const auto sides = read_counts(config.require("side", "24"), max_sites);
  const auto activities = read_reals(config.require("activities", "[0.1, 1]"), 1e-9, 1e9);
  const std::uint64_t burn_in = config.require("burn_in", "200").count(1, max_sweeps);
  plan.settings.push_back({"side", yaml_list(sides), true});
  plan.settings.push_back({"activities", yaml_list(activities), true});
  plan.settings.push_back({"burn_in", std::to_string(burn_in)});
  plan.burn_in = static_cast<double>(burn_in);
  read_sweeps(config, max_sweeps, plan);
  const auto samples =
      read_samples(config, "activities", activities.size(), lattices.size() * sides.size(), plan);

  plan.plugins = {};
  plan.work_unit = "update";
  plan.label_names = {"lattice", "side", "activity"};
  plan.scalars = {{"density"}, {.name = "start_gap", .is_diagnostic = true}};
  plan.watched = {"density", "disorder"};
  for (const std::size_t lattice : lattices) {
    for (const std::uint64_t side : sides) {
      const animals::Torus torus{animals::gas_lattices[lattice], static_cast<std::uint32_t>(side)};
      check_torus(torus, config);
      const auto partition = std::make_shared<animals::Series>();
      for (std::size_t i = 0; i < activities.size(); ++i)
        plan.ensembles.push_back(
            plan_gas({torus, activities[i], burn_in}, plan.sweeps, samples[i], partition));
    }
  }
  plan.trial = plan_gas({{animals::gas_lattices[lattices.back()], 24}, 1, 100},
                        std::min<std::uint64_t>(plan.sweeps, 100), 1, nullptr);
}

std::string describe_gas() {
  return "With 'experiment: gas', each chain gives its density, and start_gap: how much denser "
         "it is\nfrom a packed start than from an empty one.\n";
}

}  // namespace

Kind gas_kind() {
  return {"gas",
          {"lattice", "side", "activities", "burn_in", "sweeps"},
          {std::string(animals::dynamics_name)},
          read_gas,
          describe_gas};
}

}  // namespace experiments
