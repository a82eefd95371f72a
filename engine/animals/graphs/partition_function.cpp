// Vertices are decided one at a time. All that the decided ones tell the others is which of those
// they block, so configurations are merged by that set.
#include "animals/graphs/partition_function.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "animals/graphs/low_activity.hpp"

namespace animals {
namespace {

/// For each vertex in some order, its later neighbours: bit k is the vertex k + 1 places on.
std::vector<mpz_class> later_neighbours(const Graph& graph, const std::vector<Vertex>& order) {
  std::vector<std::size_t> place(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) place[order[i]] = i;
  std::vector<mpz_class> masks(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (const Vertex other : graph.neighbours(order[i])) {
      if (place[other] > i) mpz_setbit(masks[i].get_mpz_t(), place[other] - i - 1);
    }
  }
  return masks;
}

/// An estimate of the words of memory that a sweep adds up, or nothing if it is too much.
std::optional<double> cost_of_sweep(const std::vector<mpz_class>& masks, std::size_t order) {
  constexpr double max_work = 3e9;
  constexpr double max_memory = 1e8;
  constexpr std::size_t max_states_seen = 4'000'000;
  std::vector<mpz_class> states(1);
  std::size_t seen = 0;
  double work = 0;
  for (std::size_t i = 0; i < masks.size(); ++i) {
    for (const mpz_class& blocked : std::exchange(states, {})) {
      states.emplace_back(blocked >> 1);
      if (mpz_even_p(blocked.get_mpz_t())) states.emplace_back(blocked >> 1 | masks[i]);
    }
    std::sort(states.begin(), states.end());
    states.erase(std::unique(states.begin(), states.end()), states.end());
    const auto terms = static_cast<double>(std::min(order, i / 2) + 1);
    const double memory = static_cast<double>(states.size()) * terms * (8 + terms / 32);
    work += memory;
    seen += states.size();
    // The states seldom thin out soon. Counting on that makes a refusal quick.
    const std::size_t to_come = states.size() * std::min<std::size_t>((masks.size() - i) / 2, 200);
    if (work > max_work || memory > max_memory || seen + to_come > max_states_seen)
      return std::nullopt;
  }
  return work;
}

Series sweep(const std::vector<mpz_class>& masks, std::size_t order) {
  std::map<mpz_class, Series> states{{0, {1}}};
  const auto add = [&](const mpz_class& blocked, const Series& ways, std::size_t particles) {
    Series& sum = states[blocked];
    const std::size_t last = std::min(ways.size() + particles - 1, order);
    sum.resize(std::max(sum.size(), last + 1));
    for (std::size_t n = particles; n <= last; ++n) sum[n] += ways[n - particles];
  };
  for (const mpz_class& mask : masks) {
    for (const auto& [blocked, ways] : std::exchange(states, {})) {
      add(blocked >> 1, ways, 0);
      if (mpz_even_p(blocked.get_mpz_t())) add(blocked >> 1 | mask, ways, 1);
    }
  }
  return states[0];
}

}  // namespace

Series partition_function(const Graph& graph, std::size_t order) {
  constexpr double steps_in_a_moment = 1e7;
  constexpr double max_steps = 3e9;
  if (low_activity_reach(graph, order, steps_in_a_moment) == order)
    return low_activity_series(graph, order);

  std::vector<Vertex> as_numbered(graph.size());
  std::iota(as_numbered.begin(), as_numbered.end(), 0);
  std::optional<std::pair<double, std::vector<mpz_class>>> best;
  for (const auto& vertices : {as_numbered, search_order(graph, Search::breadth_first),
                               search_order(graph, Search::depth_first)}) {
    auto masks = later_neighbours(graph, vertices);
    if (const auto cost = cost_of_sweep(masks, order); cost && (!best || *cost < best->first))
      best = {*cost, std::move(masks)};
    if (best && best->first < 1e8) break;  // quicker than looking for a better order
  }
  if (best) return sweep(best->second, order);

  const std::size_t reach = low_activity_reach(graph, order, max_steps);
  if (reach == order) return low_activity_series(graph, order);
  throw TooLarge(
      "this graph is too large or too tangled for its configurations to be counted that far; a "
      "series to order " +
      std::to_string(reach) + " is within reach");
}

mpq_class evaluate(const Series& polynomial, const mpq_class& activity) {
  mpz_class numerator;
  mpz_class denominator = 1;
  for (auto coefficient = polynomial.rbegin(); coefficient != polynomial.rend(); ++coefficient) {
    denominator *= activity.get_den();
    numerator = numerator * activity.get_num() + *coefficient * denominator;
  }
  return mpq_class(numerator) / denominator;
}

mpq_class mean_particles(const Series& partition, const mpq_class& activity) {
  return evaluate(derivative(partition), activity) / evaluate(partition, activity);
}

}  // namespace animals
