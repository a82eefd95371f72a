#include "framework/runner/value_check.hpp"

#include <algorithm>
#include <numeric>

#include "framework/base/errors.hpp"

namespace experiments {
namespace {

constexpr std::size_t max_ensembles_probed = 16;
constexpr std::uint64_t max_samples_probed = 1024;
constexpr std::uint64_t max_chains_probed = 2;  // one from each start

// What one pass may take.
constexpr double share_of_the_run = 0.005;
constexpr double seconds_in_any_run = 0.1;
constexpr double most_seconds = 30;
constexpr double most_of_a_time_limit = 0.02;
constexpr double least_deadline = 0.25;
/// For the first sample of a short run, whose cost nothing foretells.
constexpr double seconds_to_find_out = 0.5;
constexpr double seconds_to_compile = 5;

/// The cheapest come first. Of many, they are spread over the whole grid.
std::vector<std::size_t> ensembles_to_probe(const Plan& plan) {
  std::vector<std::size_t> all(plan.ensembles.size());
  std::iota(all.begin(), all.end(), 0);
  std::ranges::stable_sort(all, {}, [&](std::size_t e) { return plan.ensembles[e].work; });
  const std::size_t count = std::min(all.size(), max_ensembles_probed);
  std::vector<std::size_t> chosen(count);
  for (std::size_t i = 0; i < count; ++i) chosen[i] = all[i * all.size() / count];
  return chosen;
}

/// Gives the samples 0, 1, 2-3, 4-7, ... of each ensemble, as far as they can be afforded. Other
/// shards, whose clocks differ, then have at least the first ones in common with it.
class ProbeChoice {
 public:
  struct Candidate {
    std::size_t ensemble = 0;
    std::uint64_t most_samples = 0;
    double length_in_probes = 0;
  };

  explicit ProbeChoice(std::vector<Candidate> candidates) : candidates_(std::move(candidates)) {}

  std::optional<ProbedSamples> operator()(double seconds) {
    if (done_ > 0) {
      const double for_last = seconds - started_at_;
      const double for_one = for_last / static_cast<double>(last_count_);
      const double allowed =
          std::min(seconds_in_any_run / static_cast<double>(candidates_.size()) +
                       share_of_the_run * for_one * candidates_[place_].length_in_probes,
                   most_seconds / 2 / static_cast<double>(candidates_.size()));
      // The first sample also warms up, and hidden state takes a second one to show.
      const bool is_affordable = done_ == 1 || 4 * for_last < allowed;
      if (!is_affordable || 2 * done_ > candidates_[place_].most_samples) {
        allowed_in_all_ += allowed;
        if (++place_ == candidates_.size() || seconds - warmed_up_at_ > allowed_in_all_)
          return std::nullopt;
        done_ = 0;
      }
      if (warmed_up_at_ == 0) warmed_up_at_ = seconds;
    }
    started_at_ = seconds;
    last_count_ = std::max<std::uint64_t>(done_, 1);
    const Range range{std::exchange(done_, done_ + last_count_), last_count_};
    return ProbedSamples{candidates_[place_].ensemble, range};
  }

 private:
  std::vector<Candidate> candidates_;
  std::size_t place_ = 0;
  std::uint64_t done_ = 0;  // of the present ensemble
  std::uint64_t last_count_ = 0;
  double started_at_ = 0;
  double warmed_up_at_ = 0;
  double allowed_in_all_ = seconds_in_any_run;
};

ValueRecord record_of(const ProbeFindings& found, const Plan& plan) {
  ValueRecord record{found.probes};
  for (const PluginFunction& function : plan.plugins.present()) {
    if (!function.versions.empty()) record.inherit({.versions = {function.versions}});
  }
  return record;
}

}  // namespace

ValueCheck::ValueCheck(const Plan& plan, const RunOptions& options, std::uint64_t workers,
                       const std::function<bool()>& should_stop)
    : plan_(plan),
      options_(options),
      workers_(workers),
      should_stop_(should_stop),
      prober_(plan, should_stop) {}

ValueRecord ValueCheck::run() {
  const ValueRecord& stored = plan_.plugins.values;
  if (!stored.is_reproducible()) return compare_with_stored({}, record_of({}, plan_));
  // The failure of a new sample is left for the job to meet, which saves its other work first.
  const bool is_first = stored_samples().empty();
  const ProbeFindings found = is_first ? prober_.run(first_pass()) : repeat(stored_samples());
  ValueRecord now = record_of(found, plan_);
  if (is_first || plan_.accepts_changed_code) {
    check_repeats(found, 1, now);
    if (now.is_reproducible() && plan_.plugins.versions.back().is_chain()) check_saved_state(found);
  }
  return compare_with_stored(found, now);
}

ValueRecord ValueCheck::run_on_other_rank() {
  const bool is_comparable = plan_.plugins.values.is_reproducible();
  const ProbeFindings found = is_comparable ? repeat(stored_samples()) : ProbeFindings();
  return compare_with_stored(found, record_of(found, plan_));
}

std::vector<ProbedSamples> ValueCheck::stored_samples() const {
  const auto places = plan_.index();
  std::vector<ProbedSamples> samples;
  for (const auto& [probe, checksum] : plan_.plugins.values.probes) {
    const auto place = places.find(probe.ensemble);
    if (place == places.end()) continue;
    const ProbedSamples next{place->second, {probe.first, probe.count}};
    if (samples.empty() || samples.back().ensemble != next.ensemble ||
        samples.back().range != next.range)
      samples.push_back(next);
  }
  return samples;
}

double ValueCheck::length_in_probes(std::size_t ensemble) const {
  const EnsemblePlan& planned = plan_.ensembles[ensemble];
  const double each =
      planned.chain ? static_cast<double>(planned.chain->schedule.steps()) / Prober::chain_steps
                    : 1;
  return each * static_cast<double>(planned.samples) /
         static_cast<double>(workers_ * options_.shard.count);
}

ProbePass ValueCheck::first_pass() const {
  std::vector<ProbeChoice::Candidate> candidates;
  for (const std::size_t e : ensembles_to_probe(plan_)) {
    const std::uint64_t most = plan_.has_chains() ? max_chains_probed : max_samples_probed;
    candidates.push_back({e, std::min(most, plan_.ensembles[e].samples), length_in_probes(e)});
  }
  const bool is_long = share_of_the_run * candidates.front().length_in_probes >= 1;
  return {ProbeChoice(candidates), deadline(is_long ? most_seconds : seconds_to_find_out)};
}

double ValueCheck::deadline(double seconds) const {
  const bool compiles =
      std::ranges::count(plan_.plugins.versions, "numba", &PluginFunction::language) > 0;
  const double within_limit = std::max(most_of_a_time_limit * options_.time_limit, least_deadline);
  return std::min(seconds, within_limit) + (compiles ? seconds_to_compile : 0);
}

ProbeFindings ValueCheck::repeat(std::vector<ProbedSamples> samples, bool reloads_chains) {
  if (samples.empty()) return {};
  auto next = [samples = std::move(samples),
               done = std::size_t{0}](double /*seconds*/) mutable -> std::optional<ProbedSamples> {
    return done < samples.size() ? std::optional(samples[done++]) : std::nullopt;
  };
  return prober_.run({next, deadline(2 * most_seconds), reloads_chains});
}

void ValueCheck::check_repeats(const ProbeFindings& found, int passes, ValueRecord& now) {
  for (; passes > 0 && now.is_reproducible(); --passes) {
    const auto mismatch =
        compare(found.probes, repeat({found.samples.rbegin(), found.samples.rend()}).probes);
    if (!mismatch || mismatch->is_rounding) continue;
    const char* const place_for_state = plan_.plugins.versions.back().is_chain()
                                            ? "keep the whole state in the chain itself"
                                            : "write a Markov chain with @da.chain";
    now.add({not_reproducible,
             fmt::format("the plug-in gave other values when asked again: see {}. Either it draws "
                         "random numbers that do not come from rng, and the seed will not repeat "
                         "them; or it keeps something from one sample to the next, and the errors "
                         "may be far too small. Draw only from rng, and {}",
                         mismatch->where, place_for_state)});
  }
}

void ValueCheck::check_saved_state(const ProbeFindings& found) {
  std::vector<ProbedSamples> samples = found.samples;
  samples.resize(std::min<std::size_t>(samples.size(), max_chains_probed));
  const ProbeFindings reloaded = repeat(samples, true);
  if (reloaded.failure) std::rethrow_exception(reloaded.failure);
  const auto mismatch = compare(found.probes, reloaded.probes);
  if (!mismatch || mismatch->is_rounding) return;
  refuse(
      "the saved state of {} is incomplete: a chain that was saved and loaded again went on "
      "differently (see {}). Keep all that changes in the object's attributes, or in what save() "
      "returns; in C, in call->state",
      plan_.plugins.versions.back().title(), mismatch->where);
}

ValueRecord ValueCheck::compare_with_stored(const ProbeFindings& found, ValueRecord now) {
  ValueRecord record = plan_.plugins.values;
  if (found.failure && !record.probes.empty()) std::rethrow_exception(found.failure);
  if (found.is_cut_short && found.probes.empty() && !record.probes.empty() && !should_stop_())
    warn("there was no time to check that the plug-in still gives the values that it gave");
  // A value that is seldom random may have passed until now by chance.
  constexpr int passes_before_refusing = 8;
  if (const auto mismatch = compare(record.probes, now.probes); mismatch && !mismatch->is_rounding)
    check_repeats(found, passes_before_refusing, now);
  record.admit(now, plan_.accepts_changed_code, "in this run");
  for (const auto& [probe, checksum] : now.probes) record.probes[probe] = checksum;
  if (!record.is_reproducible()) record.probes.clear();
  return record;
}

}  // namespace experiments
