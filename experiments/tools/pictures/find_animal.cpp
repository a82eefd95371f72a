#include "tools/pictures/find_animal.hpp"

#include <fmt/ranges.h>

#include <cstring>

#include "animals/observables/survey.hpp"
#include "animals/pyramids/weighted_chain.hpp"
#include "animals/sampling/sampler.hpp"
#include "animals/words/bijection.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/config/values.hpp"
#include "framework/result/result_file.hpp"
#include "kinds/pyramids/chain_length.hpp"

namespace experiments {
namespace {

struct Labels {
  animals::LayeredLattice lattice;
  animals::Source source = animals::Source::point;  // chains have no other
  std::int32_t size = 1;
  std::optional<double> beta;
};

Labels labels_of(const Plan& plan, const EnsemblePlan& planned) {
  Labels labels;
  for (std::size_t i = 0; i < planned.labels.size(); ++i) {
    const std::string& name = plan.label_names[i];
    const Label& label = planned.labels[i];
    if (name == "lattice")
      labels.lattice = parse_name(to_string(label), animals::layered_lattices, name);
    if (name == "source") labels.source = parse_name(to_string(label), animals::sources, name);
    if (name == "size") labels.size = std::get<std::int32_t>(label);
    if (name == "beta") labels.beta = std::get<double>(label);
  }
  return labels;
}

const EnsemblePlan& choose_ensemble(const Plan& plan, const SampleQuery& query, const Path& file) {
  std::vector<const EnsemblePlan*> fitting;
  std::vector<std::string> paths;
  for (const EnsemblePlan& planned : plan.ensembles) {
    const auto [lattice, source, size, beta] = labels_of(plan, planned);
    if (query.lattice.value_or(lattice) == lattice && query.source.value_or(source) == source &&
        query.size.value_or(size) == size && (!query.beta || query.beta == beta))
      fitting.push_back(&planned);
    paths.push_back(planned.path);
  }
  if (fitting.size() == 1) return *fitting.front();
  if (paths.size() > 12) *paths.erase(paths.begin() + 6, paths.end() - 7) = "...";
  refuse("{} ensembles of {} fit; choose one with --lattice, --source, --size and --beta, from: {}",
         fitting.size(), file.string(), fmt::join(paths, ", "));
}

template <class Stored>
double value_at(const std::string& bytes, std::size_t row) {
  Stored value{};
  std::memcpy(&value, &bytes[row * sizeof value], sizeof value);
  return value;
}

std::uint64_t extreme_row(const ResultFile& result, const std::string& ensemble, std::uint64_t rows,
                          const SampleQuery& query) {
  const Plan& plan = result.plan();
  if (!plan.keeps_rows || plan.scalars.empty())
    refuse(
        "this result has no rows to search; 'record: samples' keeps them, and --index needs none");
  const std::vector<std::string> names = plan.scalar_names();
  const std::size_t scalar =
      parse_choice(query.observable.value(), names, "(or unmeasured) observable");
  const auto read = row_size(plan.scalars[scalar]) == 4 ? value_at<std::int32_t> : value_at<double>;

  constexpr std::uint64_t rows_at_once = 1 << 20;
  std::optional<std::pair<double, std::uint64_t>> best;
  for (std::uint64_t first = 0; first < rows; first += rows_at_once) {
    const Range range{first, std::min(rows_at_once, rows - first)};
    const std::string bytes = result.rows(ensemble, scalar, range);
    for (std::size_t row = 0; row < range.count; ++row) {
      const double value = read(bytes, row);
      if (!best || (query.wants_largest ? value > best->first : value < best->first))
        best = {value, first + row};
    }
  }
  if (!best) refuse("this file has no sample of {}", ensemble);
  note(fmt::format("the {} {} in {} is {}", query.wants_largest ? "largest" : "smallest",
                   names[scalar], ensemble, best->first));
  return best->second;
}

std::vector<animals::Site> sites_of(const ChainName& name) {
  if (!name.weight)
    return animals::Chain(name.seed, name.lattice, name.size).animal(name.index, name.burn_in);
  std::vector<animals::Site> sites;
  const animals::Population population{name.lattice, animals::Source::point, name.size,
                                       animals::ChainLength{name.burn_in}, name.weight};
  animals::Survey(animals::Sampler(name.seed), {&animals::keep_coordinates})
      .sample(population, name.index, 1, [&](animals::Anatomy& animal) {
        const auto [values, dimension] = animal.coordinates();
        for (auto site = values.begin(); site != values.end(); site += dimension)
          sites.push_back({{site[0], dimension == 3 ? site[1] : 0}, site[dimension - 1]});
      });
  return animals::by_layer(std::move(sites));
}

}  // namespace

animals::Weight built_in_weight(const std::string& name, double beta,
                                animals::LayeredLattice lattice) {
  const auto all = animals::all_observables();
  const auto found = std::ranges::find(all, name, &animals::Observable::name);
  if (found == all.end() || !(*found)->is_scalar() || !is_defined_on(lattice, **found))
    refuse("the weight {} is not a built-in scalar of the {} lattice, and drawing runs no plug-in",
           in_quotes(name), name_of(lattice));
  return {*found, beta, name};
}

std::string title_of(const SampleName& name) {
  const auto& [lattice, source, size] = name.ensemble;
  return fmt::format("{} lattice, {} source, size {}, seed {}, index {}", name_of(lattice),
                     name_of(source), size, name.seed, name.index);
}

PlaneAnimal rebuild(const SampleName& name) {
  return {name.ensemble.lattice, animals::Sampler(name.seed).animal(name.ensemble, name.index),
          title_of(name)};
}

std::string title_of(const ChainName& name) {
  return fmt::format(
      "{} lattice, size {}, seed {}, index {}, burn-in {}{}", name_of(name.lattice), name.size,
      name.seed, name.index, name.burn_in,
      name.weight ? fmt::format(", weight {}, beta {}", name.weight->name, name.weight->beta) : "");
}

std::variant<PlaneAnimal, SolidAnimal> rebuild(const ChainName& name) {
  auto sites = sites_of(name);
  if (const auto plane = plane_lattice(name.lattice))
    return PlaneAnimal{*plane, as_plane_animal(*plane, sites), title_of(name)};
  return SolidAnimal{name.lattice, std::move(sites), title_of(name)};
}

PlaneAnimal animal_of_word(const std::string& word, animals::Lattice lattice) try {
  return {lattice, animals::animal_of(word, lattice),
          fmt::format("{} lattice, word {}", name_of(lattice), in_quotes(word))};
} catch (const std::invalid_argument& error) {
  refuse("--word: {}", error.what());
}

AnimalName find_sample(const Path& result, const SampleQuery& query) {
  if (!std::filesystem::exists(result)) refuse("there is no finished result {}", result.string());
  const ResultFile file(result);
  const Plan& plan = file.plan();
  const bool has_chains =
      plan.sampler == animals::chain_name || plan.sampler == animals::weighted_chain_name;
  if (!has_chains && plan.sampler != animals::sampler_name)
    refuse("{} holds no animals to draw", result.string());
  if (has_chains && query.observable && plan.has_chain_means()) {
    refuse(
        "each row of {} is a mean over {} animals, so it has no largest or smallest; use --index",
        result.string(), std::max(plan.measured_states, plan.sweeps));
  }

  const EnsemblePlan& planned = choose_ensemble(plan, query, result);
  const std::uint64_t rows = file.samples(planned.path);
  std::uint64_t index = query.index;
  if (query.observable) {
    index = file.index_of(planned.path, extreme_row(file, planned.path, rows, query));
  } else if (const std::uint64_t samples =
                 file.shard().count > 1 || file.is_partial() ? planned.samples : rows;
             index + query.count.value_or(1) > samples) {
    refuse("{}: {} has {}, numbered from 0", index < samples ? "--count" : "--index", planned.path,
           counted(samples, "sample"));
  }
  const auto [lattice, source, size, beta] = labels_of(plan, planned);
  if (has_chains) {
    ChainName name{plan.seed.value(), lattice, size, index, parse_burn_in(plan.setting("burn_in"))};
    if (beta) name.weight = built_in_weight(plan.weight, *beta, lattice);
    return name;
  }
  return SampleName{plan.seed.value(), {plane_lattice(lattice).value(), source, size}, index};
}

}  // namespace experiments
