#include "kinds/custom/custom_kind.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "framework/base/format.hpp"
#include "framework/config/sequence.hpp"
#include "kinds/custom/parameters.hpp"
#include "plugins/plugin.hpp"

namespace experiments {
namespace {

/// One value of each parameter, and of any beta.
struct GridPoint {
  std::string path;
  std::vector<Label> labels;
  Arguments arguments;
  std::optional<double> beta;

  /// The path has the experiment's name and all the parameters, so it also names the streams.
  [[nodiscard]] SampleContext context(std::uint64_t seed) const {
    return {.description = fmt::format("{} with seed {}", path, seed),
            .arguments = arguments,
            .key = animals::key_of(seed, path),
            .beta = beta};
  }
};

/// What all the ensembles share.
struct Experiment {
  PluginFunction function;
  std::vector<Slot> slots;
  std::vector<Profile> profiles;
};

class CustomMeasurer : public Measurer {
 public:
  CustomMeasurer(std::uint64_t seed, const Experiment& experiment)
      : seed_(seed),
        caller_(experiment.function.plugin->caller(
            {experiment.function},
            [this, slots = experiment.slots](std::size_t output, std::span<const double> values) {
              slots[output].add(values, *measurements_);
            },
            heartbeat())) {}

  void retarget(const GridPoint& point) { caller_->context = point.context(seed_); }

  void measure(std::uint64_t first, std::uint64_t count, Measurements& measurements) override {
    measurements_ = &measurements;
    caller_->run(first, count);
  }

 private:
  std::uint64_t seed_;
  Measurements* measurements_ = nullptr;
  std::unique_ptr<Caller> caller_;
};

/// Different texts stay different, and none makes a further level of the path.
std::string as_part_of_path(const std::string& text) {
  return substitute(text, {{'/', "%2F"}, {'%', "%25"}});
}

/// The places of the axes by their names, so that no order in the code or the config matters.
std::vector<std::size_t> alphabetical(const std::vector<Axis>& axes) {
  std::vector<std::size_t> order(axes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return axes[i].parameter.name; });
  return order;
}

std::vector<GridPoint> grid_of(const std::string& name, const std::vector<Axis>& axes) {
  std::vector<GridPoint> points{
      {name,
       {name},
       {std::vector<std::string>(axes.size()), std::vector(axes.size(), std::nan(""))}}};
  for (const std::size_t i : alphabetical(axes)) {
    for (const GridPoint& shorter : std::exchange(points, {})) {
      for (const Label& value : axes[i].values) {
        GridPoint& point = points.emplace_back(shorter);
        point.path +=
            fmt::format("/{}={}", axes[i].parameter.name, as_part_of_path(to_string(value)));
        point.labels.push_back(value);
        point.arguments.texts[i] = to_string(value);
        if (const auto* const whole = std::get_if<std::int32_t>(&value))
          point.arguments.numbers[i] = *whole;
        if (const auto* const real = std::get_if<double>(&value))
          point.arguments.numbers[i] = *real;
      }
    }
  }
  return points;
}

std::vector<GridPoint> read_grid(const Field& config, PluginFunction& function, Plan& plan) {
  const std::vector<Axis> axes = read_parameters(config, function, plan);
  std::vector<std::string> typed;
  std::size_t count = 1;
  for (const auto& [parameter, values] : axes) {
    typed.push_back(fmt::format("{}:{}", parameter.name,
                                parameter_types.at(static_cast<std::size_t>(parameter.type))));
    if ((count *= values.size()) > max_ensembles) {
      config.require("parameters", "")
          .reject(fmt::format("this makes more than the limit of {} ensembles; split the config",
                              with_commas(max_ensembles)));
    }
  }
  function.parameters = fmt::format("{}", fmt::join(typed, " "));
  plan.label_names = {"experiment"};
  for (const std::size_t i : alphabetical(axes)) plan.label_names.push_back(axes[i].parameter.name);
  return grid_of(function.name, axes);
}

/// Each point, at each beta in turn.
std::vector<GridPoint> with_betas(const std::vector<GridPoint>& points,
                                  const std::vector<std::optional<double>>& betas) {
  std::vector<GridPoint> all;
  for (const GridPoint& shorter : points) {
    for (const std::optional<double> beta : betas) {
      GridPoint& point = all.emplace_back(shorter);
      if (!beta) continue;
      point.path += "/beta=" + to_string(point.labels.emplace_back(*beta));
      point.beta = beta;
    }
  }
  return all;
}

void read_chain_length(const Field& config, Plan& plan) {
  const std::uint64_t burn_in = config.require("burn_in", "1000").count(0, max_sweeps);
  plan.burn_in = static_cast<double>(burn_in);
  plan.settings.push_back({"burn_in", std::to_string(burn_in)});
  static_cast<void>(config.require("sweeps", "1e4"));
  read_sweeps(config, max_sweeps, plan);
}

void add_beta_label(const Field& config, const PluginFunction& function, Plan& plan) {
  if (std::ranges::count(plan.label_names, "beta") > 0) {
    config.require("weight", "")
        .reject(fmt::format("{} has a parameter called beta; with a weight, only its sweep takes "
                            "beta, from the key 'beta'",
                            function.title()));
  }
  plan.label_names.emplace_back("beta");
}

void read_weight(const Field& field, Plan& plan) {
  const std::vector<std::string> names = plan.scalar_names();
  plan.weight = names[field.choice(names, "measured number")];
  plan.settings.push_back({"weight", plan.weight});
}

void add_outputs(Experiment& experiment, Plan& plan) {
  for (const auto& [name, type] : outputs_of(experiment.function)) {
    if (std::ranges::count(plan.label_names, name) > 0)
      refuse("{} has '{}' both as a parameter and as an output; rename one",
             experiment.function.title(), name);
    experiment.slots.push_back({type ? plan.scalars.size() : experiment.profiles.size(), !type});
    if (type) {
      plan.scalars.push_back({name, *type});
    } else {
      experiment.profiles.push_back({.name = name, .is_real = true});
    }
  }
}

void plan_samples(const GridPoint& point, const std::shared_ptr<const Experiment>& experiment,
                  EnsemblePlan& planned) {
  planned.retarget = [=](Measurer& measurer) {
    dynamic_cast<CustomMeasurer&>(measurer).retarget(point);
  };
  planned.instrument = [=](std::uint64_t seed) {
    auto measurer = std::make_unique<CustomMeasurer>(seed, *experiment);
    measurer->retarget(point);
    return measurer;
  };
}

ChainPlan plan_chain(const GridPoint& point, const std::shared_ptr<const Experiment>& experiment,
                     const Plan& plan) {
  const auto make = [=](std::uint64_t seed, const animals::Heartbeat& heartbeat) {
    auto chain = experiment->function.plugin->chain(experiment->function, heartbeat);
    chain->seed = seed;
    chain->slots = experiment->slots;
    chain->context = point.context(seed);
    return chain;
  };
  const auto retarget = [=](animals::MarkovChain& any) {
    auto& chain = dynamic_cast<PluginChain&>(any);
    chain.context = point.context(chain.seed);
  };
  const auto burn_in = static_cast<std::uint64_t>(plan.burn_in);
  return {.schedule = animals::ChainSchedule::of_sweeps(burn_in, plan.sweeps),
          .make = make,
          .retarget = retarget};
}

void add_ensemble(const GridPoint& point, const std::shared_ptr<const Experiment>& experiment,
                  std::uint64_t samples, Plan& plan) {
  const auto& plugin = experiment->function.plugin;
  EnsemblePlan planned{.path = point.path,
                       .labels = point.labels,
                       .samples = samples,
                       .memory = plugin ? plugin->memory(0) : 0,
                       .is_timed = true,
                       .profiles = experiment->profiles,
                       .exact_mean = [](std::size_t /*scalar*/) { return std::nan(""); }};
  if (experiment->function.is_chain()) {
    planned.chain = plan_chain(point, experiment, plan);
    planned.work = planned.chain->schedule.steps();
  } else {
    plan_samples(point, experiment, planned);
  }
  plan.ensembles.push_back(std::move(planned));
}

void read_custom(const std::string& name, const Field& config, Plan& plan) {
  std::erase_if(plan.plugins.versions,
                [&](const PluginFunction& other) { return other.name != name; });
  PluginFunction& function = plan.plugins.versions.back();
  const std::vector<GridPoint> grid = read_grid(config, function, plan);
  const auto betas = read_betas(config, plan);
  const auto weight = config.find("weight");
  if (weight) add_beta_label(config, function, plan);
  const auto samples = read_samples(config, "parameters", grid.size(), betas.size(), plan);
  if (function.is_chain()) read_chain_length(config, plan);
  const std::vector<GridPoint> points = with_betas(grid, betas);
  if (function.plugin)
    function.plugin->prepare(function, points.front().context(plan.seed.value_or(0)));

  const auto experiment = std::make_shared<Experiment>(Experiment{function});
  add_outputs(*experiment, plan);
  if (weight) read_weight(*weight, plan);
  plan.kind = "custom";
  plan.work_unit = function.is_chain() ? "sweep" : "sample";
  plan.has_two_starts = function.has_second_start;
  for (std::size_t i = 0; i < points.size(); ++i)
    add_ensemble(points[i], experiment, samples[i / betas.size()], plan);
}

}  // namespace

Kind custom_kind(const PluginFunction& function) {
  std::vector<std::string> keys{"parameters"};
  if (function.is_chain()) keys.insert(keys.end(), {"burn_in", "sweeps", "weight", "beta"});
  return {function.name, keys, {"plugin-philox"}, std::bind_front(read_custom, function.name)};
}

}  // namespace experiments
