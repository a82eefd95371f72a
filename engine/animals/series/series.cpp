#include "animals/series/series.hpp"

namespace animals {
namespace {

Series quotient(Series f, const Series& divisor) {
  for (std::size_t n = 0; n < f.size(); ++n) {
    for (std::size_t k = 1; k <= n; ++k) {
      if (divisor[k] != 0) f[n] -= divisor[k] * f[n - k];
    }
  }
  return f;
}

}  // namespace

Series alternated(Series f) {
  for (std::size_t n = 1; n < f.size(); n += 2) f[n] = -f[n];
  return f;
}

Series inverse(const Series& f) {
  Series one(f.size());
  one.at(0) = 1;
  return quotient(one, f);
}

Series derivative(Series f) {
  for (std::size_t n = 0; n < f.size(); ++n) f[n] *= n;
  return f;
}

Series logarithmic_derivative(const Series& f) { return quotient(derivative(f), f); }

Series strict_of(const Series& f) {
  Series result = f;
  // Horner's rule: everything from t^k up is divided by 1 + t once more.
  for (std::size_t k = f.size(); k-- > 1;) {
    for (std::size_t n = k + 1; n < f.size(); ++n) result[n] -= result[n - 1];
  }
  return result;
}

}  // namespace animals
