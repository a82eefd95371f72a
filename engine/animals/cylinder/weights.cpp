#include "animals/cylinder/weights.hpp"

#include <bit>

namespace animals::cylinder {
namespace {

constexpr int gas_precision = 320;  // bits

/// The gas's partition function on a row of n fibres, for each n up to `fibres`.
std::vector<mpf_class> row_functions(int fibres, const mpf_class& activity) {
  std::vector<mpf_class> rows(fibres + 1, mpf_class(1, gas_precision));
  for (int n = 1; n <= fibres; ++n) rows[n] = rows[n - 1] + activity * rows[std::max(n - 2, 0)];
  return rows;
}

/// The zero of the ring's partition function that is nearest to 0. All its zeros are real and below
/// -1/4, so Newton's method goes from there straight to this one.
mpf_class ring_activity(int fibres) {
  mpf_class activity(-0.25, gas_precision);
  for (mpf_class change(1, gas_precision); abs(change) > 1e-70; activity -= change) {
    const auto rows = row_functions(fibres, activity);
    // A fibre is empty, or else occupied with both its neighbours empty.
    change = (rows[fibres - 1] + activity * rows[fibres - 3]) / (fibres * rows[fibres - 3]);
  }
  return activity;
}

}  // namespace

mpq_class critical_weight(Lattice lattice) { return {1, lattice == Lattice::square ? 3 : 4}; }

mpq_class ring_weight(const Cylinder& cylinder) {
  const mpq_class weight = -mpq_class(ring_activity(2 * cylinder.width));
  // The square lattice's animals are the strict heaps.
  return cylinder.lattice == Lattice::square ? mpq_class(weight / (1 - weight)) : weight;
}

mpq_class shifted_weight(const Cylinder& cylinder, const mpq_class& shift) {
  return (1 - shift) * critical_weight(cylinder.lattice) + shift * ring_weight(cylinder);
}

std::vector<Wide> ring_eigenvector(const Cylinder& cylinder, std::span<const Frontier> frontiers,
                                   const Threads& threads) {
  const int fibres = 2 * cylinder.width;
  std::vector<Wide> rows;
  for (const mpf_class& row : row_functions(fibres - 1, ring_activity(fibres)))
    rows.push_back(to_wide(mpq_class(row)));
  // A frontier has a bit for every fibre, or on the square lattice for every other one.
  const int spacing = 2 / letter_bits(cylinder.lattice);
  std::vector<Wide> vector(frontiers.size());
  for_each_index(threads, frontiers.size(), [&](std::size_t i) {
    // Taking out the frontier's fibres leaves a row between each and the next.
    Wide product{1};
    int previous = (static_cast<int>(std::bit_width(frontiers[i])) - 1) * spacing - fibres;
    for (Frontier rest = frontiers[i]; rest != 0; rest &= rest - 1) {
      const int fibre = std::countr_zero(rest) * spacing;
      product = product * rows[fibre - previous - 1];
      previous = fibre;
    }
    vector[i] = product;
  });
  return vector;
}

}  // namespace animals::cylinder
