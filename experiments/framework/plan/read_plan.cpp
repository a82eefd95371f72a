#include "framework/plan/read_plan.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

#include "framework/base/format.hpp"
#include "framework/base/paths.hpp"
#include "framework/config/text.hpp"

namespace experiments {
namespace {

/// One of `names`, the first by default. Adds its setting.
std::size_t read_choice(const Field& config, const std::string& key,
                        const std::vector<std::string>& names, Plan& plan) {
  const auto field = config.find(key);
  const std::size_t index = field ? field->choice(names, key) : 0;
  plan.settings.push_back({key, names[index]});
  return index;
}

void read_precision(const Field& field, Plan& plan) {
  if (!field.is_map())
    field.reject("name an observable and its relative error, as in {height: 1e-4}");
  if (plan.scalars.empty())
    field.reject("list an observable with one value a sample in 'observables'");
  field.allow_only(plan.scalar_names(), "(or unlisted) scalar observable");
  std::vector<std::string> spelled;
  for (Scalar& scalar : plan.scalars) {
    const auto target = field.find(scalar.name);
    if (!target) continue;
    const mpq_class number = target->number();
    if (abs(number) < 1) scalar.precision = animals::to_double(number);
    if (scalar.precision <= 0 || scalar.precision >= 1)
      target->reject("give a relative error between 0 and 1, such as 1e-4");
    spelled.push_back(fmt::format("{}: {}", scalar.name, scalar.precision));
  }
  plan.settings.push_back({"precision", fmt::format("{{{}}}", fmt::join(spelled, ", "))});
}

/// The output is stored in the config that a result holds, so it must be text that reads back.
bool is_plain_name(const std::string& name) {
  const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7f; };
  return !trimmed(name).empty() && is_utf8(name) && std::ranges::none_of(name, is_control);
}

/// a.yaml gives a.h5. The end of run_0.25 is no extension: it is what tells two configs apart.
Path default_output(const Path& config) {
  const bool has_digits =
      config.extension().string().find_first_of("0123456789") != std::string::npos;
  return beside(has_digits ? config.filename() : config.stem(), ".h5");
}

Path read_output(const Field& config, const std::string& name, const Overrides& overrides) {
  constexpr auto advice = "is not a usable file name; use printable UTF-8 on one line";
  Path output = overrides.output.value_or(default_output(name));
  if (const auto field = config.find("output")) {
    const std::string text = field->text();
    if (!is_plain_name(text)) field->reject(fmt::format("{} {}", in_quotes(text), advice));
    if (!overrides.output)
      output =
          overrides.stored ? unescaped(text) : field->located([&] { return expand_path(text); });
  }
  if (!is_plain_name(output)) refuse("the output {} {}", in_quotes(output.string()), advice);
  return output;
}

/// All that are on offer. Their paths start at the config's folder.
void read_plugins(const Field& config, const Path& folder, const Overrides& overrides, Plan& plan) {
  std::vector<Path> files;
  std::vector<std::string> spelled;
  const auto field = config.find("plugins");
  for (const Field& item : field ? field->items() : std::vector<Field>()) {
    const std::string text = item.text();
    const Path file =
        overrides.stored
            ? unescaped(text)
            : std::filesystem::absolute(folder / item.located([&] { return expand_path(text); }));
    if (!is_plain_name(file))
      item.reject(fmt::format("{} is not a usable file name", in_quotes(file.string())));
    if (std::error_code absent;
        !overrides.stored && !std::filesystem::is_regular_file(file, absent))
      item.reject(
          fmt::format("there is no plug-in {}; paths start at the config's folder", file.string()));
    files.push_back(file);
    spelled.push_back(yaml_string(escaped(file)));
  }
  if (field) plan.settings.push_back({"plugins", yaml_list(spelled), true});
  for (const Path& file : overrides.plugins) files.push_back(std::filesystem::absolute(file));
  plan.plugins = overrides.stored ? *overrides.stored : load_plugins(files);
  plan.accepts_changed_code = overrides.accepts_changed_code;
}

/// Of the kinds that have this key, the one with the most of the config's others.
const Kind& likeliest_owner(const std::string& key, const Field& config,
                            const std::vector<Kind>& kinds) {
  const auto fit = [&](const Kind& kind) -> std::ptrdiff_t {
    if (std::ranges::count(kind.keys, key) == 0) return 0;
    return std::ranges::count_if(
        kind.keys, [&](const std::string& any) { return config.find(any).has_value(); });
  };
  return *std::ranges::max_element(kinds, {}, fit);
}

void check_keys(const Field& config, const Kind& kind, const std::vector<Kind>& kinds) {
  std::vector<std::string> keys = kind.keys;
  keys.insert(keys.end(), {"samples", "record", "precision", "seed", "output", "experiment",
                           "sampler", "plugins"});
  for (const Kind& other : kinds) {
    for (const std::string& key : other.keys) {
      const auto field = config.find(key);
      if (!field || std::ranges::count(keys, key) > 0) continue;
      if (key == "sweeps" && std::ranges::count(keys, "parameters") > 0)
        field->reject(
            fmt::format("{} is no Markov chain; for one, write a class with @da.chain", kind.name));
      const std::string& owner = likeliest_owner(key, config, kinds).name;
      field->reject(fmt::format(
          "this key belongs to 'experiment: {}', not to '{}'{}", owner, kind.name,
          config.find("experiment") ? "" : fmt::format("; add 'experiment: {}'", owner)));
    }
  }
  if (const auto field = config.find("parameters");
      field && std::ranges::count(keys, "parameters") == 0)
    field->reject(
        "this key is for the experiment of a plug-in; name one with 'plugins' and 'experiment'");
  config.allow_only(keys);
}

/// With `sweeps`, every value is a mean, and its row keeps some of its terms.
void lay_out_sweeps(Plan& plan) {
  const std::uint64_t states = plan.sweeps / animals::thinning_stride(plan.sweeps, plan.max_states);
  for (Scalar& scalar : plan.scalars) {
    scalar.type = animals::ValueType::real;
    scalar.states = plan.keeps_rows ? states : 0;
  }
}

}  // namespace

Plan read_plan(std::string_view bytes, const std::string& name, const Overrides& overrides) {
  const Field config(bytes, name);
  Plan plan;
  if (const auto seed = config.find("seed"))
    plan.seed = seed->count(0, std::numeric_limits<std::uint64_t>::max());
  if (overrides.seed) plan.seed = overrides.seed;
  read_plugins(config, Path(name).parent_path(), overrides, plan);
  const std::vector<Kind> kinds = all_kinds(plan.plugins);
  std::vector<std::string> kind_names;
  kind_names.reserve(kinds.size());
  for (const Kind& kind : kinds) kind_names.push_back(kind.name);
  const Kind& kind = kinds[read_choice(config, "experiment", kind_names, plan)];

  check_keys(config, kind, kinds);

  plan.sampler = kind.samplers[read_choice(config, "sampler", kind.samplers, plan)];
  const std::vector<std::string> records{"samples", "summary"};
  const auto record = config.find("record");
  plan.keeps_rows = !record || record->choice(records, "record") == 0;
  plan.kind = kind.name;
  if (overrides.layout) {
    plan.measured_states = overrides.layout->measured_states;
    plan.max_states = overrides.layout->max_states;
  }
  kind.read(config, plan);
  for (PluginFunction& function : plan.plugins.versions) {
    if (function.plugin) function.versions = versions_under(*function.plugin);
  }
  if (plan.sweeps > 0) lay_out_sweeps(plan);
  if (overrides.layout) overrides.layout->impose_on(plan);
  plan.settings.push_back({"record", records[plan.keeps_rows ? 0 : 1]});
  if (const auto precision = config.find("precision")) read_precision(*precision, plan);
  plan.output = read_output(config, name, overrides);

  if (overrides.samples) {
    for (EnsemblePlan& ensemble : plan.ensembles) ensemble.samples = *overrides.samples;
    std::ranges::find(plan.settings, "samples", &Setting::key)->value =
        std::to_string(*overrides.samples);
  }
  return plan;
}

Plan read_stored_plan(const std::string& config, PluginRecord plugins, const StoredLayout& layout,
                      const Path& file) {
  Plan plan = read_plan(config, "the config stored in " + file.string(),
                        {.stored = std::move(plugins), .layout = layout});
  if (!plan.seed) refuse("the config stored in {} has no seed", file.string());
  return plan;
}

Plan with_states_of(const Plan& stored, const Plan& plan) {
  StoredLayout layout = layout_of(plan);
  layout.measured_states = stored.measured_states;
  layout.max_states = stored.max_states;
  return read_again(plan, layout);
}

Plan read_again(const Plan& plan, const StoredLayout& layout) {
  return read_plan(plan.config(), "the config",
                   {.accepts_changed_code = plan.accepts_changed_code,
                    .stored = plan.plugins,
                    .layout = layout});
}

}  // namespace experiments
