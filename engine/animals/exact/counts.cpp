#include "animals/exact/counts.hpp"

#include "animals/gas/density_series.hpp"

namespace animals {
namespace {

/// The number of level steps of a Motzkin path.
long level_steps(Lattice lattice) { return lattice == Lattice::square ? 1 : 2; }

/// The paths of `length` steps that never go below their start, by where they end. By reflection,
/// each is a difference of two coefficients of (1 + r x + x^2)^length.
Series count_prefixes(Lattice lattice, long length) {
  const long r = level_steps(lattice);
  Series paths(length + 3);  // by where they end, without the constraint
  paths[length] = 1;
  for (long end = length; end > 0; --end) {
    paths[end - 1] =
        (r * end * paths[end] + (length + end + 1) * paths[end + 1]) / (length - end + 1);
  }
  for (long end = 0; end <= length; ++end) paths[end] -= paths[end + 2];
  paths.resize(length + 1);
  return paths;
}

}  // namespace

Series count_animals(Lattice lattice, Source source, std::size_t largest) {
  Series counts(largest + 1);
  for (std::size_t n = 1; n <= largest; ++n) {
    if (n == 1) {
      counts[n] = 1;
    } else if (source == Source::compact) {
      counts[n] = (level_steps(lattice) + 2) * counts[n - 1];
    } else if (lattice == Lattice::square) {
      counts[n] = (2 * n * counts[n - 1] + 3 * (n - 2) * counts[n - 2]) / n;
    } else {
      counts[n] = (4 * n - 2) * counts[n - 1] / n;
    }
  }
  return counts;
}

Series count_half_pyramids(Lattice lattice, std::size_t largest) {
  // A pyramid gains a cell in r + 2 ways, but for the step down from a path that ends level.
  Series counts = count_animals(lattice, Source::point, largest + 1);
  for (std::size_t n = 1; n <= largest; ++n)
    counts[n] = (level_steps(lattice) + 2) * counts[n] - counts[n + 1];
  counts.pop_back();
  return counts;
}

Series count_by_right_width(const Ensemble& ensemble) {
  Series prefixes = count_prefixes(ensemble.lattice, ensemble.size - 1);
  if (ensemble.source == Source::point) return prefixes;
  // Any first few of a prefix's m unmatched steps may point down, for a width from m to 2m.
  Series counts(2 * prefixes.size() - 1);
  mpz_class running;
  for (std::size_t width = 0; width < counts.size(); ++width) {
    if (width < prefixes.size()) running += prefixes[width];
    counts[width] = running;
    if (width % 2 == 0) running -= prefixes[width / 2];
  }
  return counts;
}

std::vector<mpq_class> exact_mean_widths(Lattice lattice, std::size_t largest) {
  const Series words = count_animals(lattice, Source::compact, largest);
  const Series animals = count_animals(lattice, Source::point, largest);
  std::vector<mpq_class> means(largest + 1);
  for (std::size_t n = 1; n <= largest; ++n) means[n] = mpq_class(2 * words[n]) / animals[n] - 2;
  return means;
}

Series count_layered_animals(GasLattice base, bool is_extended, std::size_t largest) {
  Series pyramids = density_series(base, largest);
  for (mpz_class& count : pyramids) count = abs(count);
  return is_extended ? pyramids : strict_of(pyramids);
}

}  // namespace animals
