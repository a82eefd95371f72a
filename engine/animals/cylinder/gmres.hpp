// GMRES, the Krylov method of Saad and Schultz, for a matrix that is known only by its products.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "animals/cylinder/threads.hpp"

namespace animals::cylinder {

/// Sets its second argument to the matrix times its first.
using LinearMap = std::function<void(std::span<const double>, std::span<double>)>;

/// Solves map(x) = target until the residual is `reduction` times the target, in the Euclidean
/// norm, or else as well as `max_products` allow. It keeps a vector for each product.
std::vector<double> solve_by_gmres(const LinearMap& map, std::vector<double> target,
                                   double reduction, std::size_t max_products,
                                   const Threads& threads);

/// The same whatever the threads.
double mean_of(std::span<const double> values, const Threads& threads);

}  // namespace animals::cylinder
