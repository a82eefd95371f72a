// Power series in one variable t, with integer coefficients of any size.
#pragma once

#include <gmpxx.h>

#include <stdexcept>
#include <vector>

namespace animals {

/// The coefficients from t^0 up. Each function below keeps their number.
using Series = std::vector<mpz_class>;

/// An exact computation that would not finish in reasonable time or memory.
class TooLarge : public std::length_error {
 public:
  using std::length_error::length_error;
};

/// f(-t)
Series alternated(Series f);
/// t f'
Series derivative(Series f);
/// 1 / f, where f(0) = 1.
Series inverse(const Series& f);
/// t f' / f, where f(0) = 1.
Series logarithmic_derivative(const Series& f);
/// f(t / (1 + t)), which takes a series of heaps to that of the strict ones.
Series strict_of(const Series& f);

}  // namespace animals
