#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "framework/base/errors.hpp"
#include "framework/plan/goals.hpp"
#include "framework/plan/read_plan.hpp"
#include "framework/released/held_samples.hpp"
#include "framework/released/layout.hpp"
#include "framework/released/stripes.hpp"
#include "framework/result/chain_groups.hpp"
#include "framework/result/result_file.hpp"
#include "framework/storage/file_kind.hpp"

namespace experiments {
namespace {

/// Calls `read`, and names the file in any failure.
template <class Read>
auto reading(const Path& path, Read read) {
  try {
    return read();
  } catch (const UsageError&) {
    throw;
  } catch (const std::exception& error) {
    refuse("{} is not a readable result: {}", path.string(), error.what());
  }
}

template <class T>
std::vector<T> read_exactly(const hdf5::Archive& archive, const std::string& path,
                            std::size_t count) {
  std::vector<T> values = archive.read<T>(path);
  if (values.size() != count) fail("{} has the wrong length", path);
  return values;
}

void read_integers(const hdf5::Archive& archive, const std::string& path,
                   std::vector<mpz_class>& values) {
  const auto texts = read_exactly<std::string>(archive, path, values.size());
  std::ranges::transform(texts, values.begin(),
                         [](const std::string& text) { return mpz_class(text, 10); });
}

void read_sums(const hdf5::Archive& archive, const std::string& group, animals::Moments& moments) {
  read_integers(archive, group + "/sums", moments.sums);
  read_integers(archive, group + "/products", moments.products);
}

animals::Histogram read_histogram(const hdf5::Archive& archive, const std::string& group) {
  const auto values = archive.read<double>(group + "/value");
  const auto counts = read_exactly<double>(archive, group + "/count", values.size());
  std::vector<animals::Histogram::Bin> bins;
  for (std::size_t i = 0; i < values.size(); ++i)
    bins.push_back({static_cast<std::int64_t>(values[i]), static_cast<std::uint64_t>(counts[i])});
  animals::Histogram histogram;
  histogram.add(bins, std::ilogb(archive.attribute<double>(group, "bin_width")));
  return histogram;
}

ProfileSums read_profile(const hdf5::Archive& archive, const std::string& group, bool is_real) {
  const auto sums = archive.read<std::string>(group + "/sums");
  const auto squares = read_exactly<std::string>(archive, group + "/squares", sums.size());
  ProfileSums profile;
  auto& counts = profile.counts.bins;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const mpz_class sum(sums[i], 10);
    const mpz_class square(squares[i], 10);
    if (is_real) {
      animals::Moments& bin = profile.values.emplace_back();
      bin.sums = {sum};
      bin.products = {square};
    } else {
      counts.push_back({animals::to_uint128(sum), animals::to_uint128(square)});
    }
  }
  if (!counts.empty() && counts.back().sum == 0) counts.pop_back();
  return profile;
}

PluginRecord read_plugin_record(const hdf5::Archive& archive) {
  PluginRecord record;
  if (!archive.has_attribute("/", "uses_plugins")) return record;
  record.versions.resize(archive.read<std::string>("plugins/name").size());
  for (const auto& [name, member] : plugin_columns) {
    auto texts =
        read_exactly<std::string>(archive, std::string("plugins/") + name, record.versions.size());
    for (std::size_t i = 0; i < texts.size(); ++i) record.versions[i].*member = std::move(texts[i]);
  }
  if (archive.has_attribute("provenance", "plugin_values"))
    record.values =
        ValueRecord::parse(archive.attribute<std::string>("provenance", "plugin_values"));
  return record;
}

Plan read_plan_of(const hdf5::Archive& archive, const Path& path) {
  const auto text = [&](const char* name) { return archive.attribute<std::string>("/", name); };
  const std::string config = text("config");
  const PluginRecord plugins = read_plugin_record(archive);
  const bool has_layout = archive.has_attribute("/", "stored_layout");
  const StoredLayout layout = has_layout ? StoredLayout::parse(text("stored_layout"))
                                         : released::layout_for(config, plugins, path);
  Plan plan = read_stored_plan(config, plugins, layout, path);
  // The long strings of attributes are the one part of the file without a checksum.
  if (text("seed") != std::to_string(plan.seed.value())) fail("its seed and its config disagree");
  if (has_layout &&
      std::cmp_not_equal(archive.attribute<std::int32_t>("/", "states"), plan.states()))
    fail("its states and its layout disagree");
  return plan;
}

hdf5::Archive open_closed(const Path& path) {
  const FileKind kind = kind_of_file(path);
  if (kind == FileKind::config) fail("it is a config, and its key 'output' names the result");
  if (kind == FileKind::checkpoint)
    fail("it is a checkpoint; 'animals snapshot' makes a result from OUTPUT.checkpoint");
  if (hdf5::is_marked_open(path)) {
    throw HeldOpen(fmt::format(
        "{0} is open for writing in another program, such as h5py in mode r+, or was when that "
        "program died. Close it there. If the program is gone, this keeps the data:\n"
        "  animals unlock {0}",
        path.string()));
  }
  return hdf5::Archive::open(path);
}

/// HDF5 takes a missing parent for a failure.
bool has_group(const hdf5::Archive& archive, const Path& group) {
  return group.empty() || (has_group(archive, group.parent_path()) && archive.has(group));
}

}  // namespace

ResultFile::ResultFile(const Path& path)
    : path_(path), archive_(reading(path, [&] { return open_closed(path); })) {
  reading(path, [&] {
    if (!archive_.has_attribute("/", "format") ||
        archive_.attribute<std::string>("/", "format") != format_name) {
      fail("run_experiment did not write it");
    }
    check_format_version(archive_.attribute<std::int32_t>("/", "format_version"), path);
    plan_ = read_plan_of(archive_, path);
    if (archive_.has_attribute("/", "shard"))
      shard_ = Shard::parse(archive_.attribute<std::string>("/", "shard"));
    is_partial_ = archive_.attribute<std::int32_t>("/", "complete") == 0 && !shard_.is_split;
    places_ = plan_.index();
  });
}

std::vector<Run> ResultFile::runs() const {
  return reading(path_, [&] {
    std::vector<Run> runs(archive_.read<double>("provenance/seconds").size());
    const auto fill = [&]<class T>(const std::string& name, T Run::*field) {
      const auto values = read_exactly<T>(archive_, "provenance/" + name, runs.size());
      for (std::size_t i = 0; i < runs.size(); ++i) runs[i].*field = values[i];
    };
    fill("started", &Run::started);
    fill("host", &Run::host);
    fill("process", &Run::process);
    fill("threads", &Run::threads);
    fill("ranks", &Run::ranks);
    fill("seconds", &Run::seconds);
    fill("kernels", &Run::kernels);
    fill("commit", &Run::commit);
    return runs;
  });
}

Timings ResultFile::timings() const {
  return reading(path_, [&] {
    Timings timings;
    if (!archive_.has_attribute("provenance", "timed_ensembles")) return timings;
    const auto ensembles = archive_.attribute_list<std::string>("provenance", "timed_ensembles");
    const auto samples = archive_.attribute_list<double>("provenance", "timed_samples");
    const auto seconds = archive_.attribute_list<double>("provenance", "timed_seconds");
    if (samples.size() != ensembles.size() || seconds.size() != ensembles.size())
      fail("its timings differ in length");
    for (std::size_t i = 0; i < ensembles.size(); ++i)
      timings[ensembles[i]] = {samples[i], seconds[i]};
    return timings;
  });
}

const HeldSamples& ResultFile::held_samples() const {
  if (!held_samples_) held_samples_ = reading(path_, [&] { return find_held_samples(); });
  return *held_samples_;
}

std::optional<Stripes> ResultFile::recorded_stripes(const std::string& ensemble) const {
  const std::string group = ensemble + "/stripes";
  if (shard_.count == 1 || !archive_.has(group) || !archive_.has_attribute(group, "doubling"))
    return std::nullopt;
  // Version 1.1, when it extends a shard by its own rule, keeps them as if a user had added them.
  if (archive_.attribute<double>(group, "samples") !=
      archive_.attribute<double>(ensemble, "samples"))
    return std::nullopt;
  const auto number = [&](const char* name) {
    return static_cast<std::uint64_t>(archive_.attribute<std::int32_t>(group, name));
  };
  return Stripes{number("length"), number("shift"), number("doubling")}.checked();
}

HeldSamples ResultFile::find_held_samples() const {
  HeldSamples held{shard_};
  const bool is_before_1_2 = !archive_.has_attribute("/", "labels");
  const std::vector<Run> all_runs = runs();
  const auto written_by = archive_.attribute<std::string>("/", "version");
  for (const EnsemblePlan& ensemble : plan_.ensembles) {
    const std::string& name = ensemble.path;
    const std::uint64_t count = samples(name);
    const auto row = [&](std::size_t scalar, std::uint64_t own) {
      return rows(name, scalar, {own, 1});
    };
    const auto read_parts = [&] {
      return std::vector{released::SavedSamples{{{0, count}}, accumulator(name), row}};
    };
    const released::SavedWork work{path_, plan_, ensemble, all_runs, written_by, read_parts};
    if (shard_.count > 1) {
      auto stripes = recorded_stripes(name);
      if (!stripes) stripes = released::infer_stripes(work, shard_, held.warnings);
      if (!stripes) continue;
      held.shard.assignment[name] = *stripes;
    } else if (is_before_1_2 && !is_partial_ && released::is_merged_wrongly(work, held.warnings)) {
      continue;
    }
    held.sample_ends[name] = count;
  }
  return held;
}

bool ResultFile::is_possible_count(const EnsemblePlan& ensemble, std::uint64_t count) const {
  const auto stripes = shard_.count == 1 ? Stripes{} : recorded_stripes(ensemble.path);
  if (!stripes) return released::is_share_of_a_release(plan_, ensemble, shard_, count);
  const std::uint64_t share = shard_.share(*stripes, ensemble.samples);
  const bool may_stop_early = is_partial_ || plan_.has_precision();
  return may_stop_early ? count > 0 && count <= share : count == share;
}

std::uint64_t ResultFile::samples(const std::string& ensemble) const {
  return reading(path_, [&]() -> std::uint64_t {
    if (is_partial_ && !has_group(archive_, ensemble)) return 0;
    const auto stored = archive_.attribute<double>(ensemble, "samples");
    const bool is_count = stored >= 0 && stored <= max_samples && stored == std::floor(stored);
    const auto count = static_cast<std::uint64_t>(is_count ? stored : 0);
    if (!is_count || !is_possible_count(plan_.ensembles[places_.at(ensemble)], count))
      fail("{} has the wrong number of samples", ensemble);
    return count;
  });
}

Accumulator ResultFile::accumulator(const std::string& ensemble) const {
  return reading(path_, [&] {
    const EnsemblePlan& planned = plan_.ensembles[places_.at(ensemble)];
    Accumulator accumulator = Accumulator::empty(plan_, places_.at(ensemble));
    accumulator.moments.count = samples(ensemble);
    if (accumulator.moments.count == 0) return accumulator;
    if (!plan_.scalars.empty()) read_sums(archive_, ensemble + "/exact", accumulator.moments);
    if (plan_.stages() > 0 && archive_.has(ensemble + "/exact/stages")) {
      accumulator.stages.count =
          static_cast<std::uint64_t>(archive_.attribute<double>(ensemble + "/stages", "samples"));
      read_sums(archive_, ensemble + "/exact/stages", accumulator.stages);
    }
    if (!accumulator.chains.empty()) read_chains(archive_, ensemble, accumulator);
    for (std::size_t i = 0; i < plan_.scalars.size(); ++i) {
      const Scalar& scalar = plan_.scalars[i];
      if (scalar.type != animals::ValueType::real) {
        accumulator.histograms[i] =
            read_histogram(archive_, ensemble + "/histograms/" + scalar.name);
      } else if (counts_hashes(plan_, planned)) {
        accumulator.histograms[i] =
            read_histogram(archive_, ensemble + "/exact/hashes/" + scalar.name);
      }
    }
    for (std::size_t i = 0; i < planned.profiles.size(); ++i) {
      accumulator.profiles[i] =
          read_profile(archive_, ensemble + "/exact/profiles/" + planned.profiles[i].name,
                       planned.profiles[i].is_real);
    }
    return accumulator;
  });
}

std::string ResultFile::rows(const std::string& ensemble, std::size_t scalar, Range range) const {
  const Scalar& wanted = plan_.scalars.at(scalar);
  return reading(path_, [&] {
    if (wanted.states > 0) return read_state_rows(archive_, ensemble, wanted, range);
    return archive_.read_rows(ensemble + "/samples/" + wanted.name, stored_type(wanted), range);
  });
}

std::uint64_t ResultFile::index_of(const std::string& ensemble, std::uint64_t row) const {
  if (!is_partial_) {
    const auto& [shard, sample_ends, warnings] = held_samples();
    if (!sample_ends.contains(ensemble)) refuse("{}", fmt::join(warnings, "\n"));
    return shard.locate(plan_.ensembles[places_.at(ensemble)], {row, 1}).first;
  }
  return reading(path_, [&] {
    const auto firsts = archive_.read<double>(ensemble + "/indices/first");
    const auto counts = read_exactly<double>(archive_, ensemble + "/indices/count", firsts.size());
    std::vector<Range> ranges;
    for (std::size_t i = 0; i < firsts.size(); ++i)
      ranges.push_back(
          {static_cast<std::uint64_t>(firsts[i]), static_cast<std::uint64_t>(counts[i])});
    return RowIndex(ranges).locate({row, 1}).first;
  });
}

}  // namespace experiments
