// Those versions took their stripes from their estimates of cost. These are the estimates as they
// were: they must never change, and must never use the engine's.
#include "framework/released/stripes.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace experiments::released {
namespace {

using StripeLengths = std::optional<std::array<std::uint64_t, 2>>;

std::uint64_t length_for(std::uint64_t work, std::uint64_t batch = 1) {
  return batch * std::max<std::uint64_t>((1 << 22) / (work + 256) / batch, 1);
}

StripeLengths lengths_for_animals(const Plan& plan, const EnsemblePlan& ensemble) {
  const bool is_square = ensemble.labels[0] == Label("square");
  const bool is_compact = ensemble.labels[1] == Label("compact");
  const std::int32_t size = std::get<std::int32_t>(ensemble.labels[2]);

  std::set<std::string> names;  // of those that need more than the animal's extent
  for (const Scalar& scalar : plan.scalars) names.insert(scalar.name);
  for (const Profile& profile : ensemble.profiles) names.insert(profile.name);
  for (const char* name : {"width", "right_width", "height", "source_size"}) names.erase(name);
  if (!is_compact) names.erase("components");
  const auto has = [&](const auto*... any) { return (names.contains(any) || ...); };

  const std::uint64_t first_batch = names.empty() || size <= 1 << 20 ? 16 : 1;
  std::uint64_t second_batch = first_batch;
  if (!has("box_counts", "mass_within")) {
    const int census = !is_square && is_compact ? 48 : 24;
    const int bytes_per_row = (has("perimeter") || (is_square && has("holes")) ? 4 : 0) +
                              (has("hole_area", "hole_sizes", "largest_hole") ? census : 0) +
                              (has("profile_along") ? 16 : 0);
    const double rows = (is_square ? 1.26 : 1.74) * std::pow(size, 0.8174) / 2;
    second_batch = 16 * static_cast<std::uint64_t>(bytes_per_row * rows) > 256 << 20 ? 1 : 16;
  }
  return {{length_for(size, first_batch), length_for(size, second_batch)}};
}

std::uint64_t gas_work(const Plan& plan, const EnsemblePlan& ensemble) {
  const std::uint64_t side = std::get<std::int32_t>(ensemble.labels[1]);
  return (ensemble.labels[0] == Label("chain") ? side : side * side) *
         std::stoull(plan.setting("burn_in"));
}

std::uint64_t chain_work(const Plan& plan, const EnsemblePlan& ensemble) {
  std::int32_t size = std::get<std::int32_t>(ensemble.labels[1]);
  const double moves = std::strtod(plan.setting("burn_in").c_str(), nullptr) * size +
                       static_cast<double>(std::stoull(plan.setting("moves")) - 1);
  double work = (moves + 1) * (size + 48);
  for (double copies = 1; size > 2; size = (size + 1) / 2, copies *= 2)
    work += copies * std::min(16.0 * size, 512.0) * (size + 48);
  return static_cast<std::uint64_t>(work);
}

StripeLengths stripe_lengths(const Plan& plan, const EnsemblePlan& ensemble) {
  if (ensemble.is_timed || plan.sweeps > 0) return std::nullopt;
  if (plan.kind == "animals") return lengths_for_animals(plan, ensemble);
  if (plan.kind != "gas" && plan.kind != "pyramids") return std::nullopt;
  const std::uint64_t work =
      plan.kind == "gas" ? gas_work(plan, ensemble) : chain_work(plan, ensemble);
  return {{length_for(work), length_for(work)}};
}

}  // namespace

std::optional<StripesByRelease> stripes_of(const Plan& plan, const EnsemblePlan& ensemble,
                                           const Shard& shard) {
  const StripeLengths lengths = stripe_lengths(plan, ensemble);
  if (!lengths) return std::nullopt;
  const std::uint64_t shift = shard.shift_for(ensemble);
  return {{Stripes{lengths->front(), shift}, Stripes{lengths->back(), shift}}};
}

bool stripes_differ(const Plan& plan, const EnsemblePlan& ensemble) {
  const StripeLengths lengths = stripe_lengths(plan, ensemble);
  return lengths && lengths->front() != lengths->back();
}

bool is_share_of_a_release(const Plan& plan, const EnsemblePlan& ensemble, const Shard& shard,
                           std::uint64_t samples) {
  const auto both = stripes_of(plan, ensemble, shard);
  return both && std::ranges::any_of(*both, [&](const Stripes& stripes) {
           return shard.share(stripes, ensemble.samples) == samples;
         });
}

}  // namespace experiments::released
