#include "animals/cylinder/gmres.hpp"

#include <cmath>
#include <numeric>

namespace animals::cylinder {
namespace {

using Vector = std::vector<double>;

/// The scalar product of `vector` with each of `others`.
Vector overlaps(const Vector& vector, std::span<const Vector> others, const Threads& threads) {
  Vector parts(chunks_in(vector.size()) * others.size());
  for_each_chunk(threads, vector.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = 0; k < others.size(); ++k) {
      parts[begin / chunk_length * others.size() + k] =
          std::transform_reduce(vector.data() + begin, vector.data() + end, &others[k][begin], 0.0);
    }
  });
  Vector sums(others.size());
  for (std::size_t part = 0; part < parts.size(); ++part) sums[part % sums.size()] += parts[part];
  return sums;
}

/// Adds `sign` times a combination of the first vectors of `basis`.
void add_combination(Vector& vector, double sign, const Vector& coefficients,
                     std::span<const Vector> basis, const Threads& threads) {
  for_each_chunk(threads, vector.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      const double factor = sign * coefficients[k];
      for (std::size_t i = begin; i < end; ++i) vector[i] += factor * basis[k][i];
    }
  });
}

/// Returns the length that it had.
double normalise(Vector& vector, const Threads& threads) {
  const double length = std::sqrt(overlaps(vector, {&vector, 1}, threads)[0]);
  if (length > 0)
    for_each_index(threads, vector.size(), [&](std::size_t i) { vector[i] /= length; });
  return length;
}

struct Rotation {
  double cosine;
  double sine;

  void apply(double& x, double& y) const {
    const double turned_x = cosine * x + sine * y;
    y = cosine * y - sine * x;
    x = turned_x;
  }
};

}  // namespace

Vector solve_by_gmres(const LinearMap& map, Vector target, double reduction,
                      std::size_t max_products, const Threads& threads) {
  const std::size_t size = target.size();
  const double length = normalise(target, threads);
  std::vector<Vector> basis;
  basis.push_back(std::move(target));
  // The map and the target in that basis, both rotated so that the map is triangular. The last
  // entry of the target is then the residual.
  std::vector<Vector> columns;
  Vector right_side{length};
  std::vector<Rotation> rotations;
  while (columns.size() < max_products && std::abs(right_side.back()) > reduction * length) {
    const std::size_t last = columns.size();
    Vector next(size);
    map(basis.back(), next);
    Vector column = overlaps(next, basis, threads);
    add_combination(next, -1, column, basis, threads);
    column.push_back(normalise(next, threads));
    basis.push_back(std::move(next));

    for (std::size_t k = 0; k < last; ++k) rotations[k].apply(column[k], column[k + 1]);
    const double diagonal = std::hypot(column[last], column[last + 1]);
    rotations.push_back({column[last] / diagonal, column[last + 1] / diagonal});
    column[last] = diagonal;
    right_side.push_back(0);
    rotations.back().apply(right_side[last], right_side[last + 1]);
    columns.push_back(std::move(column));
  }

  right_side.pop_back();
  for (std::size_t k = columns.size(); k-- > 0;) {
    right_side[k] /= columns[k][k];
    for (std::size_t row = 0; row < k; ++row) right_side[row] -= right_side[k] * columns[k][row];
  }
  Vector solution(size);
  add_combination(solution, 1, right_side, basis, threads);
  return solution;
}

double mean_of(std::span<const double> values, const Threads& threads) {
  Vector parts(chunks_in(values.size()));
  for_each_chunk(threads, values.size(), [&](std::size_t begin, std::size_t end) {
    parts[begin / chunk_length] = std::reduce(values.data() + begin, values.data() + end);
  });
  return std::reduce(parts.begin(), parts.end()) / static_cast<double>(values.size());
}

}  // namespace animals::cylinder
