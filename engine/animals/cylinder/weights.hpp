// The weights of a cell at which the animals' series diverge, in the plane and on a cylinder.
//
// Animals on a cylinder are heaps on its ring of fibres. By the inversion theorem, those that grow
// from a frontier have the series Z(ring without the frontier's fibres) / Z(ring), where Z is the
// partition function of the gas at a negative activity. So the leading eigenvalue is 1 at the first
// zero of Z(ring), and the numerators are then its eigenvector.
#pragma once

#include <gmpxx.h>

#include <span>
#include <vector>

#include "animals/cylinder/frontiers.hpp"
#include "animals/cylinder/threads.hpp"
#include "animals/cylinder/wide.hpp"

namespace animals::cylinder {

/// That of the plane: 1/3 or 1/4.
mpq_class critical_weight(Lattice lattice);

/// The weight at which the leading eigenvalue is 1, to 60 digits.
mpq_class ring_weight(const Cylinder& cylinder);

/// The critical weight at a shift of 0, the ring weight at 1, and linear in the shift. At any fixed
/// shift, the logarithm of the eigenvalue falls with the same power of the width.
mpq_class shifted_weight(const Cylinder& cylinder, const mpq_class& shift);

/// The leading eigenvector at the ring weight.
std::vector<Wide> ring_eigenvector(const Cylinder& cylinder, std::span<const Frontier> frontiers,
                                   const Threads& threads);

}  // namespace animals::cylinder
