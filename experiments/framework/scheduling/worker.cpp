#include "framework/scheduling/worker.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "framework/base/environment.hpp"
#include "framework/plan/goals.hpp"

namespace experiments {
namespace {

/// Samples to measure at a time: a few milliseconds' worth, whose columns stay in the cache.
std::uint64_t samples_at_once(const EnsemblePlan& ensemble) {
  return ensemble.batch *
         std::max<std::uint64_t>((1 << 21) / cost_of(ensemble.work) / ensemble.batch, 1);
}

template <class Stored>
void append_as(std::span<const double> values, std::string& bytes) {
  const std::vector<Stored> stored(values.begin(), values.end());
  bytes.append(reinterpret_cast<const char*>(stored.data()), stored.size() * sizeof(Stored));
}

/// Sums cut their terms to some binary places. If they cut a value to nothing, no warning could
/// tell it from a true zero.
void keep_from_vanishing(std::vector<double>& values) {
  constexpr double least = 1.0 / (std::uint64_t{1} << animals::Moments::places);
  for (double& value : values) {
    if (value != 0 && std::abs(value) < least) value = std::copysign(least, value);
  }
}

/// Empties the measurements, but keeps their memory.
void accumulate_profile(ProfileMeasurements& measurements, ProfileSums& sums) {
  sums.counts.merge(measurements.counts);
  measurements.counts.bins.clear();
  for (std::size_t bin = 0; bin < measurements.values.size() && !measurements.values[bin].empty();
       ++bin) {
    if (bin == sums.values.size()) sums.values.emplace_back(1);
    std::vector<double>& values = measurements.values[bin];
    keep_from_vanishing(values);
    sums.values[bin].add({&values, 1}, values.size());
    sums.values[bin].count = 0;
    values.clear();
  }
}

}  // namespace

MeasuredBlock Worker::measure(const Block& block, const std::atomic<bool>& halted) {
  const EnsemblePlan& ensemble = plan_.ensembles.at(block.ensemble);
  if (measurer_ && ensemble.retarget) {
    ensemble.retarget(*measurer_);
  } else if (!measurer_ || ensemble_ != block.ensemble) {
    measurer_.reset();  // so that two never take memory at once
    measurer_ = ensemble.instrument(plan_.seed.value());
    is_warming_up_ = ensemble.is_timed;
  }
  ensemble_ = block.ensemble;
  measurer_->halt_when(halted);
  MeasuredBlock measured{.ensemble = block.ensemble,
                         .accumulator = Accumulator::empty(plan_, block.ensemble)};
  if (plan_.keeps_rows) measured.columns.resize(plan_.scalars.size());
  measurements_.columns.resize(plan_.scalars.size() + plan_.stages());
  measurements_.states.resize(plan_.scalars.size());
  measurements_.profiles.resize(ensemble.profiles.size());
  const Stopwatch watch;
  std::uint64_t done = 0;
  while (done < block.range.count && !halted) {
    const Range samples = shard_.locate(
        ensemble,
        {block.range.first + done, std::min(samples_at_once(ensemble), block.range.count - done)});
    const Stopwatch lap;
    try {
      measurer_->measure(samples.first, samples.count, measurements_);
    } catch (const Measurer::Halted&) {
      measurer_.reset();
      measurements_ = {};
      break;
    }
    accumulate(samples.count, measured);
    done += samples.count;
    if (!std::exchange(is_warming_up_, false))
      measured.timing.add({static_cast<double>(samples.count), lap.seconds()});
  }
  if (done > 0) measured.ranges = {{block.range.first, done}};
  measured.seconds = watch.seconds();
  return measured;
}

void Worker::accumulate(std::size_t rows, MeasuredBlock& measured) {
  Accumulator& sums = measured.accumulator;
  const std::span columns(measurements_.columns);
  const std::size_t scalars = plan_.scalars.size();
  for (std::size_t i = 0; i < scalars; ++i) {
    const animals::ValueType type = plan_.scalars[i].type;
    if (const std::size_t states = plan_.scalars[i].states; states > 0) {
      for (std::size_t row = 0; row < rows; ++row) {
        append_as<double>({&columns[i][row], 1}, measured.columns[i]);
        append_as<double>({&measurements_.states[i][row * states], states}, measured.columns[i]);
      }
      measurements_.states[i].clear();
    } else if (plan_.keeps_rows && type == animals::ValueType::integer) {
      append_as<std::int32_t>(columns[i], measured.columns[i]);
    } else if (plan_.keeps_rows) {
      append_as<double>(columns[i], measured.columns[i]);
    }
    if (type == animals::ValueType::real) {
      if (counts_hashes(plan_, plan_.ensembles[measured.ensemble])) {
        std::vector<double> hashes(rows);
        std::ranges::transform(columns[i], hashes.begin(), hash_of);
        sums.histograms[i].add(hashes);
      }
      keep_from_vanishing(columns[i]);
    } else {
      sums.histograms[i].add(columns[i]);
    }
  }
  sums.moments.add(columns.first(scalars), rows);
  if (plan_.stages() > 0) sums.stages.add(columns.subspan(scalars), rows);
  for (std::vector<double>& column : columns) column.clear();
  for (std::size_t i = 0; i < sums.profiles.size(); ++i)
    accumulate_profile(measurements_.profiles[i], sums.profiles[i]);
}

}  // namespace experiments
