#include "framework/config/values.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/config/commas.hpp"
#include "framework/config/names.hpp"
#include "framework/config/text.hpp"

namespace experiments {
namespace {

constexpr std::size_t max_number_length = 100;
constexpr int max_exponent = 400;

/// Takes the parts of a number off the front of its text.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : whole_(trimmed(text)), text_(lower_case(whole_)) {}

  [[nodiscard]] bool at_end() const { return at_ == text_.size(); }

  bool take(std::string_view part) {
    const bool found = text_.compare(at_, part.size(), part) == 0;
    if (found) at_ += part.size();
    return found;
  }

  /// The same, with any spaces around it.
  bool take_operator(std::string_view part) {
    const std::size_t start = at_;
    skip_spaces();
    if (!take(part)) {
      at_ = start;
      return false;
    }
    skip_spaces();
    return true;
  }

  int sign() {
    if (take("-")) return -1;
    take("+");
    return 1;
  }

  /// Digits, which underscores may separate.
  std::string digits(std::string_view allowed = "0123456789") {
    const auto is_digit = [&](std::size_t at) {
      return at < text_.size() && allowed.find(text_[at]) != std::string_view::npos;
    };
    std::string result;
    while (is_digit(at_) && result.size() <= max_number_length) {
      result += text_[at_++];
      if (is_digit(at_ + 1)) take("_");
    }
    if (result.size() > max_number_length) refuse("{} has too many digits", in_quotes(whole_));
    return result;
  }

  /// Such as 12, 1.5 or .5e-3.
  std::optional<mpq_class> decimal() {
    const std::string before = digits();
    const std::string after = take(".") ? digits() : "";
    if (before.empty() && after.empty()) return std::nullopt;
    const auto scale = take("e") ? power_of(10) : mpq_class(1);
    if (!scale) return std::nullopt;
    return mpz_class(before + after, 10) * *scale /
           mpz_class("1" + std::string(after.size(), '0'), 10);
  }

  /// `base` to the whole power that comes next.
  std::optional<mpq_class> power_of(const mpq_class& base) {
    const bool inverts = sign() < 0;
    const std::string text = digits();
    if (text.empty() || (inverts && base == 0)) return std::nullopt;
    const mpz_class exponent(text, 10);
    if (exponent > max_exponent)
      refuse("{} is far too {}", in_quotes(whole_), inverts ? "small" : "large");
    mpq_class result;
    mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), exponent.get_ui());
    mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), exponent.get_ui());
    return inverts ? mpq_class(1 / result) : result;
  }

 private:
  void skip_spaces() { at_ = std::min(text_.find_first_not_of(' ', at_), text_.size()); }

  std::string_view whole_;
  std::string text_;
  std::size_t at_ = 0;
};

std::optional<mpq_class> unsigned_number(Cursor& cursor) {
  if (cursor.take("0x")) {
    const std::string digits = cursor.digits("0123456789abcdef");
    return digits.empty() ? std::nullopt : std::optional<mpq_class>(mpz_class(digits, 16));
  }
  auto first = cursor.decimal();
  if (!first) return std::nullopt;
  if (cursor.take_operator("^") || cursor.take_operator("**")) return cursor.power_of(*first);
  if (!cursor.take_operator("/")) return first;
  const auto divisor = cursor.decimal();
  if (!divisor || *divisor == 0) return std::nullopt;
  return *first / *divisor;
}

/// Slurm's forms, where MM:SS has no days but D-HH:MM has no seconds.
std::optional<double> clock_duration(std::string_view text) {
  Cursor cursor(text);
  std::optional<mpq_class> days;
  if (text.find('-') != std::string_view::npos && (!(days = cursor.decimal()) || !cursor.take("-")))
    return std::nullopt;
  double seconds = 0;
  int fields = 0;
  do {
    const auto field = cursor.decimal();
    if (!field || ++fields > 3) return std::nullopt;
    seconds = 60 * seconds + field->get_d();
  } while (cursor.take(":"));
  if (!cursor.at_end()) return std::nullopt;
  for (; days && fields < 3; ++fields) seconds *= 60;
  return seconds + 86400 * days.value_or(0).get_d();
}

std::optional<double> duration_with_units(std::string_view text) {
  Cursor cursor(text);
  double seconds = 0;
  while (!cursor.at_end()) {
    const auto amount = cursor.decimal();
    if (!amount) return std::nullopt;
    double unit = 0;
    for (const auto& [name, length] :
         {std::pair{"ms", 1e-3}, {"s", 1}, {"min", 60}, {"m", 60}, {"h", 3600}, {"d", 86400}}) {
      if (unit == 0 && cursor.take_operator(name)) unit = length;
    }
    if (unit == 0) return std::nullopt;
    seconds += amount->get_d() * unit;
  }
  return seconds;
}

/// np.geomspace gives 32.00000000000001 for 32. Any other number stays as it is.
mpq_class without_rounding_error(const mpq_class& number) {
  const mpq_class nearest(mpz_class(number + mpq_class(1, 2)));
  const mpq_class error = abs(number - nearest);
  return error * 1e13 <= nearest && error * 100 <= 1 ? nearest : number;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::optional<mpq_class> as_number(std::string_view text) {
  Cursor cursor(text);
  const int sign = cursor.sign();
  const auto number = unsigned_number(cursor);
  if (!number || !cursor.at_end()) return std::nullopt;
  return sign * *number;
}

mpq_class parse_number(std::string_view text) {
  if (const auto number = as_number(text)) return *number;
  if (trimmed(text).find_first_of(", '") != std::string_view::npos ||
      std::ranges::count(text, '.') > 1) {
    refuse("{} is not a number; write 1000000, 1_000_000 or 1.5e6, and a list as [1, 2]",
           in_quotes(text));
  }
  refuse("{} is not a number; write it as 1024, 1e6 or 2^20", in_quotes(text));
}

std::optional<std::string> warning_about_point(std::string_view text) {
  text = trimmed(text);
  const std::size_t point = text.find('.');
  if (point == std::string_view::npos) return std::nullopt;
  const std::string_view before = text.substr(0, point);
  const std::string_view after = text.substr(point + 1);
  if (!are_thousands(std::array{before, after})) return std::nullopt;
  return fmt::format("{} is read as {:g}, since a point marks decimals; for {}_{}, write that",
                     in_quotes(text), parse_number(text).get_d(), before, after);
}

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most,
                          const std::function<void(std::string_view)>& tell) {
  const mpq_class number = without_rounding_error(parse_number(text));
  if (const auto warning = warning_about_point(text)) tell(*warning);
  const char* const fault = number < 0              ? "negative"
                            : number.get_den() != 1 ? "not a whole number"
                            : number < least        ? "too small"
                            : number > most         ? "too large"
                                                    : nullptr;
  if (fault != nullptr) {
    refuse("{} is {}; give a whole number from {} to {}", in_quotes(text), fault,
           with_commas(least), with_commas(most));
  }
  return number.get_num().get_ui();
}

double parse_duration(std::string_view text) {
  const bool is_clock = text.find_first_of(":-") != std::string_view::npos;
  const auto seconds = is_clock ? clock_duration(text) : duration_with_units(text);
  if (!seconds || !(*seconds > 0)) {
    refuse("{} is not a length of time above zero; write it as 30s, 90m, 2h or 01:30:00",
           in_quotes(text));
  }
  return *seconds;
}

std::size_t parse_choice(std::string_view text, std::span<const std::string> names,
                         std::string_view what) {
  const std::string spelling = decomposed(trimmed(text).substr(0, 300));
  if (const auto exact = std::ranges::find(names, spelling, decomposed); exact != names.end())
    return exact - names.begin();
  const std::string wanted = lower_case(spelling);
  const auto distance = [&](const std::string& name) {
    return edit_distance(wanted, folded(name));
  };
  const auto nearest = std::ranges::min_element(names, {}, distance);
  if (std::ranges::count(names, wanted, folded) == 1) return nearest - names.begin();
  const std::string choices = fmt::format("{}", fmt::join(names, ", "));
  if (wanted.find(',') != std::string::npos) {
    refuse("unknown {} {}; write a list in brackets, as [a, b], from: {}", what, in_quotes(text),
           choices);
  }
  const bool is_near = distance(*nearest) <= (1 + nearest->size()) / 2;
  refuse("unknown {} {}; {}choose from: {}", what, in_quotes(text),
         is_near ? fmt::format("did you mean '{}'? Otherwise ", *nearest) : "", choices);
}

}  // namespace experiments
