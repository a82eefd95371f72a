#include "kinds/pyramids/chain_length.hpp"

#include "animals/pyramids/schedule.hpp"
#include "animals/statistics/moments.hpp"
#include "framework/base/format.hpp"
#include "framework/config/values.hpp"

namespace experiments {

double parse_burn_in(std::string_view text) {
  const mpq_class number = parse_number(text);
  if (number < mpq_class(1, 1000) || number > 1e12) {
    refuse("{} is out of range; give the moves for each cell, from 0.001 to 1e12, such as {}",
           in_quotes(text), animals::default_burn_in);
  }
  return animals::to_double(number);
}

void check_chain_length(std::int32_t size, double moves, double most) {
  constexpr double seconds_for_cell_move = 3e-9;
  if (moves <= most) return;
  refuse("one chain of {:.3g} moves at size {} would take about {}; the limit is {:.3g} moves",
         moves, with_commas(size),
         as_duration(seconds_for_cell_move * animals::chain_work(size, moves)), most);
}

}  // namespace experiments
