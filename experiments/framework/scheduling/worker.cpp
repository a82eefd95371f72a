#include "framework/scheduling/worker.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <utility>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/failure_on_cells.hpp"
#include "framework/plan/goals.hpp"

namespace experiments {
namespace {

/// A user's chain makes its start again whenever it is loaded, so it runs this many times as long.
constexpr double least_work_for_a_start = 20;

/// The states of one ensemble have much the same size.
bool holds_enough(const std::vector<SavedChain>& chains) {
  return !chains.empty() && chains.size() * chains.back().state.size() > max_saved_bytes_in_block;
}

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

/// The name comes from the cells, since several threads or ranks may fail at once.
[[noreturn]] void save_and_fail(const FailureOnCells& failure, Path file) {
  const std::string text = failure.csv();
  file.replace_extension(fmt::format("failed-{:08x}.csv", std::hash<std::string>()(text) >> 32));
  const bool is_saved = (std::ofstream(file) << text << std::flush).good();
  fail("{}; the animal {} {}", failure.what(), is_saved ? "is saved in" : "could not be saved in",
       file.string());
}

}  // namespace

MeasuredBlock Worker::measure(const Block& block, const std::atomic<bool>& halted) {
  const EnsemblePlan& ensemble = plan_.ensembles.at(block.ensemble);
  Measurer& measurer = in_use_.turn_to(ensemble);
  measurer.halt_when(halted);
  if (in_use_.is_new()) {
    measurements_ = plan_.empty_measurements(ensemble);
    is_warming_up_ = ensemble.is_timed;
  }
  MeasuredBlock measured{.ensemble = block.ensemble,
                         .accumulator = Accumulator::empty(plan_, block.ensemble),
                         .left = block.range};
  if (plan_.keeps_rows) measured.columns.resize(plan_.scalars.size());
  const Stopwatch watch;
  const auto should_pause = [&] {
    const double worth_the_start =
        std::min(least_work_for_a_start * start_seconds_, block.most_seconds);
    return halted ||
           (ensemble.chain && watch.seconds() >= std::max(block.seconds, worth_the_start));
  };
  for (Range& left = measured.left; left.count > 0 && !halted;) {
    Range samples =
        shard_.locate(ensemble, {left.first, std::min(samples_at_once(ensemble), left.count)});
    const Stopwatch lap;
    const double samples_before = measured.whole.samples;
    try {
      if (ensemble.chain) {
        samples.count =
            run_chains(block, {left.first, samples.count}, samples.first, should_pause, measured);
      } else {
        measurer.measure(samples.first, samples.count, measurements_);
        measured.whole.samples += static_cast<double>(samples.count);
      }
    } catch (const Measurer::Halted&) {
      in_use_.drop();
      break;
    } catch (const FailureOnCells& failure) {
      save_and_fail(failure, plan_.output);
    }
    accumulate(samples.count, measured);
    left = {left.first + samples.count, left.count - samples.count};
    if (!std::exchange(is_warming_up_, false))
      measured.timing.add({measured.whole.samples - samples_before, lap.seconds()});
    if (should_pause() || holds_enough(measured.chains)) break;
  }
  if (const std::uint64_t done = measured.left.first - block.range.first; done > 0)
    measured.ranges = {{block.range.first, done}};
  measured.whole.seconds = watch.seconds();
  return measured;
}

std::uint64_t Worker::run_chains(const Block& block, Range own, std::uint64_t first_index,
                                 const std::function<bool()>& should_pause,
                                 MeasuredBlock& measured) {
  auto& measurer = dynamic_cast<ChainMeasurer&>(in_use_.turn_to(plan_.ensembles[block.ensemble]));
  const ChainPlan& planned = plan_.ensembles[block.ensemble].chain.value();
  for (std::uint64_t done = 0; done < own.count; ++done) {
    const std::uint64_t sample = own.first + done;
    const auto saved = std::ranges::lower_bound(block.chains, sample, {}, &SavedChain::sample);
    const bool is_saved = saved != block.chains.end() && saved->sample == sample;
    const Stopwatch start;
    measurer.begin(first_index + done, is_saved ? saved->state : std::string_view());
    start_seconds_ = start.seconds();
    const double share_before = planned.share_after(measurer.steps_made());
    const bool is_finished = measurer.run(should_pause);
    const double share = is_finished ? 1 : planned.share_after(measurer.steps_made());
    measured.whole.samples += share - share_before;
    if (!is_finished || (plan_.sweeps > 0 && sample < max_saved_ends))
      measured.chains.push_back({sample, measurer.steps_made(), measurer.save()});
    if (!is_finished) return done;
    measurer.finish(measurements_);
    if (should_pause() || holds_enough(measured.chains)) return done + 1;
  }
  return own.count;
}

void Worker::accumulate(std::size_t rows, MeasuredBlock& measured) {
  if (rows == 0) return;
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
  sums.moments.add(columns, rows);
  for (std::vector<double>& column : columns) column.clear();
  if (plan_.stages() > 0) sums.stages.add(measurements_.stages, rows);
  for (std::vector<double>& column : measurements_.stages) column.clear();
  for (std::size_t i = 0; i < sums.chains.size(); ++i)
    sums.chains[i].merge(std::exchange(measurements_.chains[i], {}));
  for (std::size_t i = 0; i < sums.profiles.size(); ++i)
    accumulate_profile(measurements_.profiles[i], sums.profiles[i]);
}

}  // namespace experiments
