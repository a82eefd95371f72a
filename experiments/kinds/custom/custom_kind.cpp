#include "kinds/custom/custom_kind.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "framework/base/format.hpp"
#include "framework/config/sequence.hpp"
#include "kinds/custom/parameters.hpp"
#include "kinds/state_averager.hpp"
#include "plugins/plugin.hpp"

namespace experiments {
namespace {

/// One value of each parameter.
struct GridPoint {
  std::string path;
  std::vector<Label> labels;
  Arguments arguments;

  /// The path has the experiment's name and all the parameters, so it also names the streams.
  [[nodiscard]] SampleContext context(std::uint64_t seed) const {
    return {.description = fmt::format("{} with seed {}", path, seed),
            .arguments = arguments,
            .key = animals::key_of(seed, path)};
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
              averager_.add(slots[output], values);
            },
            heartbeat())) {}

  void retarget(const GridPoint& point) { caller_->context = point.context(seed_); }

  void measure(std::uint64_t first, std::uint64_t count, Measurements& measurements) override {
    averager_.begin(measurements, 1);
    caller_->run(first, count);
  }

 private:
  std::uint64_t seed_;
  StateAverager averager_;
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

EnsemblePlan plan_point(const GridPoint& point, const std::shared_ptr<const Experiment>& experiment,
                        std::uint64_t samples) {
  const auto& plugin = experiment->function.plugin;
  const auto retarget = [=](Measurer& measurer) {
    dynamic_cast<CustomMeasurer&>(measurer).retarget(point);
  };
  return {.path = point.path,
          .labels = point.labels,
          .samples = samples,
          .memory = plugin ? plugin->memory(0) : 0,
          .is_timed = true,
          .profiles = experiment->profiles,
          .instrument =
              [=](std::uint64_t seed) {
                auto measurer = std::make_unique<CustomMeasurer>(seed, *experiment);
                retarget(*measurer);
                return measurer;
              },
          .exact_mean = [](std::size_t /*scalar*/) { return std::nan(""); },
          .retarget = retarget};
}

void read_custom(const std::string& name, const Field& config, Plan& plan) {
  std::erase_if(plan.plugins.versions,
                [&](const PluginFunction& other) { return other.name != name; });
  PluginFunction& function = plan.plugins.versions.back();
  const std::vector<GridPoint> points = read_grid(config, function, plan);
  const auto samples = read_samples(config, "parameters", points.size(), 1, plan);
  if (function.plugin)
    function.plugin->prepare(function, points.front().context(plan.seed.value_or(0)));

  const auto experiment = std::make_shared<Experiment>(Experiment{function});
  add_outputs(*experiment, plan);
  plan.kind = "custom";
  plan.work_unit = "sample";
  for (std::size_t i = 0; i < points.size(); ++i)
    plan.ensembles.push_back(plan_point(points[i], experiment, samples[i]));
}

}  // namespace

Kind custom_kind(const std::string& name) {
  return {name, {"parameters"}, {"plugin-philox"}, std::bind_front(read_custom, name)};
}

}  // namespace experiments
