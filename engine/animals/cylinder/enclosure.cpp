#include "animals/cylinder/enclosure.hpp"

#include <algorithm>
#include <stdexcept>

namespace animals::cylinder {

Decimal rounded(const Enclosure& enclosure, int places) {
  for (; places >= 0; --places) {
    mpz_class scale;
    mpz_ui_pow_ui(scale.get_mpz_t(), 10, places);
    const mpz_class nearest(enclosure.low * scale + mpq_class(1, 2));
    if (nearest != mpz_class(enclosure.high * scale + mpq_class(1, 2))) continue;
    std::string text = mpz_class(nearest / scale).get_str();
    if (places > 0) text += '.' + mpz_class(scale + nearest % scale).get_str().substr(1);
    const mpq_class value = mpq_class(nearest) / scale;
    return {text, places, std::max<mpq_class>(value - enclosure.low, enclosure.high - value)};
  }
  throw std::domain_error("the bounds are too far apart to give any digit");
}

}  // namespace animals::cylinder
