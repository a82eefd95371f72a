// When two spellings are one name.
#pragma once

#include <string>
#include <string_view>

namespace experiments {

/// One form for all the ways to type a name: an accented letter as one character or as two, and the
/// micro sign or a Greek mu. It is Unicode's NFKD, for Latin, modern Greek, Cyrillic, kana and
/// Hangul.
std::string decomposed(std::string_view name);

/// The same, in lower case.
std::string folded(std::string_view name);

}  // namespace experiments
