// A positive number that is known to lie between two fractions, and the decimals that they settle.
#pragma once

#include <gmpxx.h>

#include <string>

namespace animals::cylinder {

struct Enclosure {
  mpq_class low;
  mpq_class high;

  [[nodiscard]] bool contains(const mpq_class& value) const {
    return low <= value && value <= high;
  }
};

struct Decimal {
  std::string text;
  int places = 0;
  mpq_class error;  ///< the furthest that the number can be from the text
};

/// Rounded to the most places, up to `places`, at which both ends round alike. So every digit is
/// that of the number itself, rounded. Throws std::domain_error if they differ even with none.
Decimal rounded(const Enclosure& enclosure, int places);

}  // namespace animals::cylinder
