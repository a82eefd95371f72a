#include "framework/terminal/dry_run.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cmath>
#include <future>

#include "framework/base/environment.hpp"
#include "framework/base/format.hpp"
#include "framework/job/choose_stripes.hpp"
#include "framework/job/stored_job.hpp"
#include "framework/plan/catalogue.hpp"
#include "framework/plan/goals.hpp"
#include "framework/scheduling/memory.hpp"
#include "framework/scheduling/worker.hpp"
#include "framework/terminal/reports.hpp"

namespace experiments {
namespace {

/// With the trial's samples taken `batch` at a time.
double time_trial(Plan plan, std::uint64_t batch) {
  plan.ensembles = {plan.trial};
  plan.seed = 0;
  const Shard whole;
  const std::atomic<bool> halted = false;
  Worker worker(plan, whole);
  const std::uint64_t cost = cost_of(plan.trial.work);
  const bool is_full = batch >= plan.trial.batch;
  const std::uint64_t batches = is_full ? (1 << 20) / cost / batch + 1 : 1;
  Block block{0, {0, batches * batch}};
  worker.measure(block, halted);  // takes its memory
  const Stopwatch watch;
  for (; watch.seconds() < (is_full ? 0.1 : 0.03); block.range.first += block.range.count)
    worker.measure(block, halted);
  return watch.seconds() / static_cast<double>(block.range.first * cost);
}

/// Each batch is twice the last, until one takes `enough` seconds. Only that counts, since the
/// first ones also warm up.
double time_batches(const std::function<void(std::uint64_t count)>& work, std::uint64_t most,
                    double enough) {
  for (std::uint64_t count = 1;; count = std::min(2 * count, most)) {
    const Stopwatch watch;
    work(count);
    const double seconds = watch.seconds();
    if (count == most || seconds > (count == 1 ? 1 : enough))
      return seconds / static_cast<double>(count);
  }
}

/// What a sample of each timed ensemble takes. It gives up after a while, and the time of a sample
/// that it did not finish is then a lower bound.
class TimedTrial {
 public:
  explicit TimedTrial(Plan plan) : plan_(std::move(plan)), seconds_(plan_.ensembles.size()) {
    constexpr std::chrono::seconds patience{20};
    plan_.seed = plan_.seed.value_or(0);
    auto timing = std::async(std::launch::async, [&] { time_all(); });
    is_cut_short_ = timing.wait_for(patience) == std::future_status::timeout;
    timing.get();
  }

  [[nodiscard]] double seconds(std::size_t ensemble) const { return seconds_[ensemble]; }
  [[nodiscard]] std::uint64_t state_bytes(std::size_t ensemble) const {
    return plan_.ensembles[ensemble].chain.value().state_bytes;
  }
  [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }

 private:
  void time_all() {
    const Shard whole;
    Worker worker(plan_, whole);
    const double enough = std::min(0.2, 2.0 / static_cast<double>(seconds_.size()));
    for (std::size_t e = 0; e < seconds_.size() && !is_cut_short_; ++e) {
      if (plan_.ensembles[e].chain) {
        time_chain(e, enough / 2);
        continue;
      }
      // As in `time_batches`, but a block that is cut short comes back.
      const std::uint64_t samples = plan_.ensembles[e].samples;
      for (std::uint64_t count = 1; !is_cut_short_; count = std::min(2 * count, samples)) {
        const MeasuredBlock measured = worker.measure({e, {0, count}}, is_cut_short_);
        if (is_cut_short_ && count > 1) break;
        seconds_[e] = measured.whole.seconds / static_cast<double>(count);
        if (count == samples || measured.whole.seconds > (count == 1 ? 1 : enough)) break;
      }
    }
  }

  /// From its start, some steps and some measurements.
  void time_chain(std::size_t ensemble, double enough) {
    EnsemblePlan& planned = plan_.ensembles[ensemble];
    const animals::ChainSchedule& schedule = planned.chain->schedule;
    const auto chain = planned.chain->make(*plan_.seed, animals::Heartbeat([this] {
      if (is_cut_short_) throw Measurer::Halted();
    }));
    animals::ChainAverages averages = plan_.empty_averages(planned);
    const auto advance = [&](std::uint64_t steps) {
      chain->advance(steps);
      chain->flush(averages);
    };
    const auto advance_and_measure = [&](std::uint64_t steps) {
      for (; steps > 0; --steps) {
        chain->advance(1);
        chain->measure(averages);
      }
      chain->flush(averages);
    };
    double& seconds = seconds_[ensemble];
    const Stopwatch watch;
    try {
      chain->start(0);
      seconds = watch.seconds();
      animals::StateWriter saved;
      chain->save(saved);
      planned.chain->state_bytes = saved.take().size();
      const double step = time_batches(advance, schedule.steps(), enough);
      seconds += step * static_cast<double>(schedule.steps());
      const double both = time_batches(advance_and_measure, schedule.measurements, enough);
      seconds += std::max(both - step, 0.0) * static_cast<double>(schedule.measurements);
    } catch (const Measurer::Halted&) {
      seconds = std::max(seconds, watch.seconds());
    }
  }

  Plan plan_;
  std::vector<double> seconds_;
  std::atomic<bool> is_cut_short_ = false;
};

/// A column deflates to about the bits of its spread; the rest is mostly headers and histograms.
std::pair<double, double> result_and_checkpoint_bytes(const Plan& plan, const Shard& shard) {
  double result = 12'000;
  double rows = 0;
  for (const EnsemblePlan& ensemble : plan.ensembles) {
    const auto samples = static_cast<double>(shard.samples_of(ensemble));
    const auto work = static_cast<double>(ensemble.work);
    result += 2'000 + 5'000 * static_cast<double>(ensemble.profiles.size());
    for (const Scalar& scalar : plan.scalars) {
      result += 1'500 + 2 * std::min({samples, std::pow(work, 0.7), 65'536.0});
      if (!plan.keeps_rows) continue;
      const bool is_real = scalar.type == animals::ValueType::real;
      const double deflated_value = is_real ? 6.5 : 0.15 + std::log2(work) / 14;
      result += samples * static_cast<double>(1 + scalar.states) * deflated_value;
      rows += samples * static_cast<double>(row_size(scalar));
    }
  }
  return {result, rows};
}

/// Of a job with `sweeps`. Each end also holds the chain's stored states and its sums.
double bytes_of_saved_ends(const Plan& plan, const Shard& shard,
                           const std::optional<TimedTrial>& timing) {
  const std::uint64_t sums = plan.scalars.size() * (600 + sizeof(double) * plan.states());
  double bytes = 0;
  for (std::size_t e = 0; e < plan.ensembles.size(); ++e) {
    const EnsemblePlan& ensemble = plan.ensembles[e];
    const std::uint64_t state =
        timing ? timing->state_bytes(e) : ensemble.chain.value().state_bytes;
    bytes +=
        static_cast<double>(std::min(shard.samples_of(ensemble), max_saved_ends) * (state + sums));
  }
  return bytes;
}

}  // namespace

double seconds_left(const Plan& plan, const Shard& shard, std::span<const RunningTotal> totals,
                    std::uint64_t cores, const SampleTime& seconds_for_one) {
  double total = 0;
  double longest = 0;
  for (std::size_t e = 0; e < totals.size(); ++e) {
    const std::uint64_t samples = expected_samples(plan, shard, e, totals[e]);
    const std::uint64_t left = samples - totals[e].samples();
    if (left == 0) continue;
    const double share_left =
        std::max(1 - totals[e].part_samples() / static_cast<double>(left), 0.0);
    const auto seconds_for = [&](std::uint64_t batch) {
      return batch == 0 ? 0 : seconds_for_one(e, batch) * static_cast<double>(batch) * share_left;
    };
    const std::uint64_t batch = std::min(
        left, plan.ensembles[e].is_timed ? 1 : batch_for(plan.ensembles[e].batch, samples, cores));
    const std::uint64_t batches = left / batch;
    total += static_cast<double>(batches) * seconds_for(batch);
    if (batches < 100) total += seconds_for(left % batch);  // or else it is not worth a trial
    const std::uint64_t rounds = (batches + cores - 1) / cores;
    longest = std::max(longest, static_cast<double>(rounds) * seconds_for(batch));
  }
  return std::max(total / static_cast<double>(cores), longest);
}

std::string describe_run(const Plan& plan, Shard shard, bool overwrite, int threads, int ranks) {
  const Path file = shard.file_for(plan.output);
  std::vector<RunningTotal> totals = empty_totals(plan);
  try {
    const StoredJob job(link_target(file), plan, shard, overwrite, O_RDONLY);
    job.print_warnings();
    totals = job.totals;
    shard = job.shard;
    if (!job.is_published()) expect_replaceable(file);
  } catch (const UsageError& error) {
    complete_assignment(plan, shard);
    warn(fmt::format("a real run would be refused: {}", error.what()));
  }

  const auto cores =
      std::min<std::int64_t>(threads, std::ranges::count(allowed_processors(), 1)) * ranks;
  std::map<std::uint64_t, double> trials;
  std::optional<TimedTrial> timing;
  const double seconds =
      seconds_left(plan, shard, totals, cores, [&](std::size_t ensemble, std::uint64_t batch) {
        if (plan.ensembles[ensemble].is_timed)
          return (timing ? *timing : timing.emplace(plan)).seconds(ensemble);
        if (!trials.contains(batch)) trials[batch] = time_trial(plan, batch);
        return trials[batch] * static_cast<double>(cost_of(plan.ensembles[ensemble].work));
      });
  const auto [result, checkpoint] = result_and_checkpoint_bytes(plan, shard);
  const std::string about = plan.has_precision() ? "at most about" : "about";
  const bool is_lower_bound = timing && timing->is_cut_short();
  const std::string time = fmt::format(
      "{} {} with {} ({} kernels)", is_lower_bound ? "at least" : about, as_duration(seconds),
      counted(std::int64_t{threads} * ranks, "thread"), instruction_set());
  std::string memory = "under " + as_bytes(static_cast<double>(memory_needed(plan, threads)));
  if (ranks > 1) memory += " for each rank";
  std::string file_size = fmt::format("{} {} in {}", about, as_bytes(result), file.string());
  if (checkpoint > 0)
    file_size += fmt::format(", and {} of checkpoint until it is written", as_bytes(checkpoint));
  if (plan.sweeps > 0) {
    file_size += fmt::format("; {} of saved chains, which stay",
                             as_bytes(bytes_of_saved_ends(plan, shard, timing)));
  }
  std::string config = plan.config();
  if (!plan.seed) config += "# The seed will be drawn from the system.\n";
  return fmt::format("{}\n{}\n{}", config, table_of_samples(plan, shard, totals),
                     as_table({{"time", time}, {"memory", memory}, {"file size", file_size}}));
}

}  // namespace experiments
