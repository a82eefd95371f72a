#include <fmt/ranges.h>

#include <cmath>

#include "framework/base/errors.hpp"
#include "framework/base/version.hpp"
#include "framework/hdf5/copy.hpp"
#include "framework/plan/checks.hpp"
#include "framework/plan/goals.hpp"
#include "framework/plan/layout.hpp"
#include "framework/result/chain_groups.hpp"
#include "framework/result/result_file.hpp"

namespace experiments {
namespace {

using hdf5::Archive;

/// Writes the column of what `pick` gives for each item.
template <class T, class Items, class Pick>
void write_column(Archive& archive, const std::string& path, const Items& items, Pick pick) {
  std::vector<T> values;
  values.reserve(items.size());
  for (const auto& item : items) values.push_back(static_cast<T>(std::invoke(pick, item)));
  archive.write(path, values);
}

std::string in_decimal(const mpz_class& value) { return value.get_str(); }

void write_attributes(Archive& archive, const Plan& plan, const Shard& shard, bool is_partial) {
  archive.set_attribute("/", "format", std::string(format_name));
  archive.set_attribute("/", "format_version", format_version);
  archive.set_attribute("/", "sampler", plan.sampler);
  archive.set_attribute("/", "seed", std::to_string(plan.seed.value()));
  archive.set_attribute("/", "config", plan.config());
  archive.set_attribute("/", "version", std::string(version));
  archive.set_attribute("/", "commit", std::string(commit));
  archive.set_attribute<std::int32_t>("/", "complete", shard.count == 1 && !is_partial ? 1 : 0);
  if (is_partial) archive.set_attribute<std::int32_t>("/", "partial", 1);
  if (shard.is_split) archive.set_attribute("/", "shard", shard.name());
  archive.set_attribute("/", "kind", plan.kind);
  archive.set_attribute("/", "weight", plan.weight);
  archive.set_attribute<std::int32_t>("/", "chain_means", plan.has_chain_means() ? 1 : 0);
  archive.set_attribute("/", "states", static_cast<std::int32_t>(plan.states()));
  if (plan.sweeps > 0) {
    const std::uint64_t stride = animals::thinning_stride(plan.sweeps, plan.max_states);
    archive.set_attribute("/", "sweeps", static_cast<double>(plan.sweeps));
    archive.set_attribute("/", "state_stride", static_cast<double>(stride));
  }
  archive.set_attribute("/", "stored_layout", layout_of(plan).text());
  archive.set_attribute("/", "labels", plan.label_names);
  std::vector<std::string> label_keys;
  for (const Setting& setting : plan.settings) {
    if (setting.is_extensible && setting.key != "samples" && setting.key != "plugins")
      label_keys.push_back(setting.key);
  }
  if (!label_keys.empty()) archive.set_attribute("/", "label_keys", label_keys);
}

void write_plugins(Archive& archive, const PluginRecord& record) {
  if (record.versions.empty()) return;
  // It tells the group from one of that name that a user added to an earlier result.
  archive.set_attribute<std::int32_t>("/", "uses_plugins", 1);
  for (const auto& [name, member] : plugin_columns)
    write_column<std::string>(archive, std::string("plugins/") + name, record.versions, member);
  if (const std::string text = record.values.text(); !text.empty())
    archive.set_attribute("provenance", "plugin_values", text);
}

void write_summary(Archive& archive, const Plan& plan, std::span<const RunningTotal> totals,
                   std::span<const std::size_t> ensembles) {
  struct Line {
    const EnsemblePlan* ensemble;
    std::string observable;
    std::uint64_t samples;
    animals::Estimate estimate;
    double exact;
  };
  std::vector<Line> lines;
  for (const std::size_t e : ensembles) {
    for (std::size_t i = 0; i < plan.scalars.size(); ++i) {
      lines.push_back({&plan.ensembles[e], plan.scalars[i].name, totals[e].samples(),
                       totals[e].accumulator.moments.estimate(i), plan.ensembles[e].exact_mean(i)});
    }
  }
  for (std::size_t i = 0; i < plan.label_names.size(); ++i) {
    const auto write_labels = [&]<class T>(const T& /*first*/) {
      write_column<T>(archive, "summary/" + plan.label_names[i], lines,
                      [&](const Line& line) { return std::get<T>(line.ensemble->labels[i]); });
    };
    std::visit(write_labels, plan.ensembles.front().labels[i]);
  }
  write_column<std::string>(archive, "summary/observable", lines, &Line::observable);
  write_column<double>(archive, "summary/samples", lines, &Line::samples);
  write_column<double>(archive, "summary/mean", lines,
                       [](const Line& line) { return line.estimate.mean; });
  write_column<double>(archive, "summary/stderr", lines,
                       [](const Line& line) { return line.estimate.error; });
  write_column<double>(archive, "summary/exact", lines, &Line::exact);
}

void write_sums(Archive& archive, const std::string& group, const animals::Moments& moments) {
  write_column<std::string>(archive, group + "/sums", moments.sums, in_decimal);
  write_column<std::string>(archive, group + "/products", moments.products, in_decimal);
}

void write_moments(Archive& archive, const std::string& group, const Plan& plan,
                   const animals::Moments& moments) {
  const std::vector<std::string> names = plan.scalar_names();
  std::vector<double> covariance;
  for (std::size_t i = 0; i < plan.scalars.size(); ++i) {
    for (std::size_t j = 0; j < plan.scalars.size(); ++j)
      covariance.push_back(moments.covariance(i, j));
  }
  archive.write(group + "/covariance", covariance, names.size());
  archive.set_attribute(group + "/covariance", "names", names);
  write_sums(archive, group + "/exact", moments);
}

void write_stages(Archive& archive, const std::string& group, const Plan& plan,
                  const animals::Moments& stages) {
  const std::span bounds(plan.stage_bounds);
  const std::size_t stage_count = bounds.size() - 1;
  const auto fraction = [&](double bound) { return bound / static_cast<double>(bounds.back()); };
  for (std::size_t quantity = 0; quantity < plan.watched.size(); ++quantity) {
    std::vector<animals::Estimate> estimates;
    for (std::size_t i = 0; i < stage_count; ++i)
      estimates.push_back(stages.estimate(quantity * stage_count + i));
    const std::string shown = group + "/stages/" + plan.watched[quantity];
    write_column<double>(archive, shown + "/from", bounds.first(estimates.size()), fraction);
    write_column<double>(archive, shown + "/to", bounds.last(estimates.size()), fraction);
    write_column<double>(archive, shown + "/mean", estimates, &animals::Estimate::mean);
    write_column<double>(archive, shown + "/stderr", estimates, &animals::Estimate::error);
  }
  archive.set_attribute(group + "/stages", "samples", static_cast<double>(stages.count));
  write_sums(archive, group + "/exact/stages", stages);
}

void write_histogram(Archive& archive, const std::string& group, const Scalar& scalar,
                     const animals::Histogram& histogram) {
  using Bin = animals::Histogram::Bin;
  const std::vector<Bin>& bins = histogram.bins();
  if (stored_type(scalar) == hdf5::Type::int32) {
    write_column<std::int32_t>(archive, group + "/value", bins, &Bin::value);
  } else {
    write_column<double>(archive, group + "/value", bins, &Bin::value);
  }
  write_column<double>(archive, group + "/count", bins, &Bin::count);
  archive.set_attribute(group, "bin_width", std::ldexp(1.0, histogram.shift()));
}

void write_profile(Archive& archive, const std::string& group, const Profile& profile,
                   ProfileSums sums, std::uint64_t samples) {
  if (sums.size() == 0) sums.counts.bins.emplace_back();  // some readers fail on an empty dataset
  std::vector<animals::BinRange> ranges;
  std::vector<animals::Estimate> estimates;
  for (std::size_t bin = 0; bin < sums.size(); ++bin) {
    ranges.push_back(profile.bin(bin));
    estimates.push_back(sums.estimate(bin, samples));
  }
  const std::string shown = group + "/profiles/" + profile.name;
  write_column<double>(archive, shown + "/lower", ranges, &animals::BinRange::lower);
  write_column<double>(archive, shown + "/upper", ranges, &animals::BinRange::upper);
  write_column<double>(archive, shown + "/mean", estimates, &animals::Estimate::mean);
  write_column<double>(archive, shown + "/stderr", estimates, &animals::Estimate::error);
  const std::string exact = group + "/exact/profiles/" + profile.name;
  std::vector<mpz_class> firsts;
  std::vector<mpz_class> seconds;
  for (const auto& bin : sums.counts.bins) {
    firsts.push_back(animals::to_integer(bin.sum));
    seconds.push_back(animals::to_integer(bin.squares));
  }
  for (const animals::Moments& bin : sums.values) {
    firsts.push_back(bin.sums[0]);
    seconds.push_back(bin.products[0]);
  }
  write_column<std::string>(archive, exact + "/sums", firsts, in_decimal);
  write_column<std::string>(archive, exact + "/squares", seconds, in_decimal);
  if (profile.is_real)
    archive.set_attribute<std::int32_t>(exact, "places", animals::Moments::places);
}

void write_indices(Archive& archive, const std::string& group, const std::vector<Range>& ranges) {
  write_column<double>(archive, group + "/indices/first", ranges, &Range::first);
  write_column<double>(archive, group + "/indices/count", ranges, &Range::count);
}

void write_stripes(Archive& archive, const std::string& group, const Stripes& stripes,
                   std::uint64_t samples) {
  archive.add_group(group);
  archive.set_attribute(group, "length", static_cast<std::int32_t>(stripes.length));
  archive.set_attribute(group, "shift", static_cast<std::int32_t>(stripes.shift));
  archive.set_attribute(group, "doubling", static_cast<std::int32_t>(stripes.doubling));
  archive.set_attribute(group, "samples", static_cast<double>(samples));
}

/// As an attribute, the codes go with their sentences when an earlier version rewrites the file.
void write_warnings(Archive& archive, const std::string& path, std::span<const Warning> warnings) {
  if (warnings.empty()) return;
  std::vector<std::string> codes;
  for (const Warning& warning : warnings) codes.push_back(warning.code);
  write_column<std::string>(archive, path, warnings, &Warning::text);
  archive.set_attribute(path, "codes", codes);
}

void write_ensemble(Archive& archive, const Contents& contents, std::size_t index) {
  const Plan& plan = contents.plan;
  const Accumulator& accumulator = contents.totals[index].accumulator;
  const EnsemblePlan& ensemble = plan.ensembles[index];
  const std::string& group = ensemble.path;
  const std::uint64_t samples = accumulator.moments.count;
  archive.add_group(group);
  for (std::size_t i = 0; i < plan.label_names.size(); ++i) {
    std::visit([&](const auto& label) { archive.set_attribute(group, plan.label_names[i], label); },
               ensemble.labels[i]);
  }
  archive.set_attribute(group, "samples", static_cast<double>(samples));
  if (contents.shard.count > 1)
    write_stripes(archive, group + "/stripes", contents.shard.stripes_of(ensemble), samples);
  if (samples == 0) return;  // a shard may have none

  if (!plan.scalars.empty()) write_moments(archive, group, plan, accumulator.moments);
  for (std::size_t i = 0; i < plan.scalars.size(); ++i) {
    const Scalar& scalar = plan.scalars[i];
    const bool is_real = scalar.type == animals::ValueType::real;
    if (!is_real || counts_hashes(plan, ensemble)) {
      write_histogram(archive, group + (is_real ? "/exact/hashes/" : "/histograms/") + scalar.name,
                      scalar, accumulator.histograms[i]);
    }
    const auto rows = [&](Range range) { return contents.rows(index, i, range); };
    if (scalar.states > 0) {
      write_state_rows(archive, group, scalar, samples, rows);
    } else if (plan.keeps_rows) {
      archive.write_rows(group + "/samples/" + scalar.name, stored_type(scalar), samples, rows);
    }
  }
  for (std::size_t i = 0; i < ensemble.profiles.size(); ++i)
    write_profile(archive, group, ensemble.profiles[i], accumulator.profiles[i], samples);
  if (accumulator.stages.count > 0) write_stages(archive, group, plan, accumulator.stages);
  if (!accumulator.chains.empty()) write_chains(archive, group, plan, accumulator);
  if (plan.has_two_starts && plan.keeps_rows) write_starts(archive, contents, index);
  std::vector<Warning> warnings = warnings_about(plan, index, accumulator);
  std::ranges::copy(plan.plugins.values.warnings, std::back_inserter(warnings));
  write_warnings(archive, group + "/warnings", warnings);
}

void write_provenance(Archive& archive, std::span<const Run> runs) {
  write_column<std::string>(archive, "provenance/started", runs, &Run::started);
  write_column<std::string>(archive, "provenance/host", runs, &Run::host);
  write_column<std::int32_t>(archive, "provenance/process", runs, &Run::process);
  write_column<std::int32_t>(archive, "provenance/threads", runs, &Run::threads);
  write_column<std::int32_t>(archive, "provenance/ranks", runs, &Run::ranks);
  write_column<double>(archive, "provenance/seconds", runs, &Run::seconds);
  write_column<std::string>(archive, "provenance/kernels", runs, &Run::kernels);
  write_column<std::string>(archive, "provenance/commit", runs, &Run::commit);
}

void write_timings(Archive& archive, const Plan& plan, std::span<const RunningTotal> totals) {
  std::vector<std::string> ensembles;
  std::vector<double> samples;
  std::vector<double> seconds;
  for (std::size_t e = 0; e < totals.size(); ++e) {
    if (totals[e].timing.samples == 0) continue;
    ensembles.push_back(plan.ensembles[e].path);
    samples.push_back(totals[e].timing.samples);
    seconds.push_back(totals[e].timing.seconds);
  }
  if (ensembles.empty()) return;
  archive.set_attribute("provenance", "timed_ensembles", ensembles);
  archive.set_attribute("provenance", "timed_samples", samples);
  archive.set_attribute("provenance", "timed_seconds", seconds);
}

void write_contents(Archive& archive, const Contents& contents) {
  const Plan& plan = contents.plan;
  const bool is_partial = !is_finished(plan, contents.shard, contents.totals);
  std::vector<std::size_t> ensembles;
  for (std::size_t e = 0; e < plan.ensembles.size(); ++e) {
    if (!is_partial || contents.totals[e].samples() > 0) ensembles.push_back(e);
  }
  write_summary(archive, plan, contents.totals, ensembles);
  for (const std::size_t e : ensembles) {
    write_ensemble(archive, contents, e);
    if (is_partial && plan.keeps_rows)
      write_indices(archive, plan.ensembles[e].path, contents.totals[e].done.list());
  }
  write_provenance(archive, contents.runs);
  write_timings(archive, plan, contents.totals);
  write_plugins(archive, plan.plugins);
  write_attributes(archive, plan, contents.shard, is_partial);
}

/// Returns what it could not carry over. The file is opened anew, since users may have added to it
/// while the job ran.
std::vector<std::string> carry_over_additions(const Path& path, const Archive& archive,
                                              const Plan& plan) {
  std::set<std::string> outdated{"/@shard", "/@partial"};
  for (const EnsemblePlan& ensemble : plan.ensembles) {
    for (const char* name : {"warnings", "indices", "exact/hashes"})
      outdated.insert(fmt::format("/{}/{}", ensemble.path, name));
    // A shard that is dealt anew may be left with none of an ensemble.
    if (archive.attribute<double>(ensemble.path, "samples") > 0) continue;
    for (const char* name :
         {"samples", "histograms", "covariance", "profiles", "exact", "states", "starts", "chains"})
      outdated.insert(fmt::format("/{}/{}", ensemble.path, name));
  }
  if (!std::filesystem::exists(path)) return {};
  if (hdf5::is_marked_open(path)) return {"what another program is now writing to it"};
  try {
    return hdf5::copy_missing(Archive::open(path), archive, outdated);
  } catch (const std::runtime_error&) {
    return {"anything that was added to it"};
  }
}

void set_aside(const Path& path, std::span<const std::string> lost) {
  warn(fmt::format("the earlier {} is kept as {}, because the new one could not take over {}",
                   path.string(), keep_aside(path).string(),
                   fmt::join(lost.first(std::min<std::size_t>(lost.size(), 5)), ", ")));
}

}  // namespace

void write_result(const Path& output, const Contents& contents, std::optional<ResultFile>& earlier,
                  const std::function<void()>& confirm) try {
  const Draft draft(output);
  Archive archive = Archive::create(draft.path());
  write_contents(archive, contents);
  std::vector<std::string> lost;
  if (earlier) {
    earlier.reset();
    lost = carry_over_additions(output, archive, contents.plan);
  }
  archive.close();
  draft.publish([&] {
    confirm();
    if (!lost.empty()) set_aside(output, lost);
  });
} catch (const std::runtime_error& error) {
  fail("cannot write {}: {}", output.string(), error.what());
}

}  // namespace experiments
