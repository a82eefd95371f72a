// The plane is wound into a helix of `width` sites a turn, and a transfer matrix adds one site at a
// time. A pyramid must have more than `width` cells to reach round the helix, so the series is
// exact to that order. What a site adds to t Z'/Z stops changing once the tallest pyramid fits
// below it.
#include "animals/gas/density_series.hpp"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>

#include "animals/statistics/moments.hpp"

namespace animals {
namespace {

/// Sums wrap modulo 2^128. That loses nothing, since only integer sums and products follow, and a
/// coefficient of order n is below (7e)^n.
using Residue = __uint128_t;

/// Which of the last sites hold particles, the newest in bit 0.
using Particles = std::uint32_t;

/// Z for the helix just before and just after its last site is added.
std::pair<Series, Series> wind_helix(Particles neighbours, std::size_t order) {
  const int length = std::bit_width(neighbours);
  std::vector<Particles> windows{0};  // in increasing order
  for (int bit = 0; bit < length; ++bit) {
    std::vector<Particles> longer;
    for (const Particles window : windows) {
      longer.push_back(window << 1);
      if ((window & neighbours) == 0) longer.push_back(window << 1 | 1);
    }
    windows = std::move(longer);
  }
  // Each window follows at most two others, which differ in the site that has dropped out.
  const std::size_t none = windows.size();
  std::vector<std::array<std::size_t, 2>> earlier;
  for (const Particles window : windows) {
    const auto find = [&](Particles before) -> std::size_t {
      const auto found = std::ranges::lower_bound(windows, before);
      const bool exists = found != windows.end() && *found == before;
      const bool is_blocked = window % 2 == 1 && (before & neighbours) != 0;
      return exists && !is_blocked ? found - windows.begin() : none;
    };
    earlier.push_back({find(window >> 1), find(window >> 1 | 1U << (length - 1))});
  }

  const std::size_t terms = order + 1;
  std::vector<Residue> now((none + 1) * terms);
  std::vector<Residue> next(now.size());
  now[0] = 1;
  for (std::size_t site = 0; site < order * length + 1; ++site) {
    for (std::size_t i = 0; i < none; ++i) {
      const std::size_t added = windows[i] % 2;
      const Residue* const first = &now[earlier[i][0] * terms];
      const Residue* const second = &now[earlier[i][1] * terms];
      for (std::size_t n = std::popcount(windows[i]); n < terms; ++n)
        next[i * terms + n] = first[n - added] + second[n - added];
    }
    std::swap(now, next);
  }
  const auto total = [&](const std::vector<Residue>& table) {
    Series sum(terms);
    for (std::size_t i = 0; i < table.size(); ++i) sum[i % terms] += to_integer(table[i]);
    return sum;
  };
  return {total(next), total(now)};
}

}  // namespace

Series density_series(GasLattice lattice, std::size_t order) {
  Series density(order + 1);
  if (lattice == GasLattice::chain) {
    for (std::size_t n = 1; n <= order; ++n)
      density[n] = n == 1 ? mpz_class(1) : -density[n - 1] * (4 * n - 2) / n;
    return density;
  }
  if (order > max_plane_order)
    throw TooLarge("this series can be computed up to order " + std::to_string(max_plane_order));
  const std::size_t width = std::max<std::size_t>(order, 4);
  const Particles diagonal = lattice == GasLattice::hexagonal ? 1U << width : 0;
  const auto [before, after] = wind_helix(1 | 1U << (width - 1) | diagonal, order);
  const Series without = logarithmic_derivative(before);
  const Series with = logarithmic_derivative(after);
  const mpz_class half = mpz_class(1) << 127;
  for (std::size_t n = 0; n <= order; ++n)
    density[n] = ((with[n] - without[n] + half) & (2 * half - 1)) - half;
  return density;
}

double chain_density(const mpq_class& activity, std::uint64_t sites) {
  // From the eigenvalues (1 + root) / 2 and (1 - root) / 2 of the transfer matrix.
  const mpf_class t(activity, 256);
  const mpf_class root = sqrt(1 + 4 * t);
  const mpf_class larger = (1 + root) / 2;
  const mpf_class ratio = -t / (larger * larger);
  mpf_class power(0, 256);
  if (sites > 0) mpf_pow_ui(power.get_mpf_t(), ratio.get_mpf_t(), sites - 1);
  return to_double(mpq_class(mpf_class(t * (1 - power) / (root * larger * (1 + power * ratio)))));
}

}  // namespace animals
