#include "paper_method.hpp"

#include <algorithm>
#include <cstdlib>

namespace animals::baseline {

PaperMethod::PaperMethod(const Ensemble& ensemble)
    : ensemble_(ensemble),
      word_(ensemble.size, '.'),
      tops_(3 * static_cast<std::size_t>(ensemble.size) + 2, -1),
      top_(&tops_[ensemble.size]),
      cells_(ensemble.size) {}

Extent PaperMethod::sample() {
  draw_word();
  mark_word();
  placed_ = 0;
  for (int base = 0; placed_ < ensemble_.size; base += word_[placed_ - 1] == 'B' ? 2 : 1) {
    half_pyramid(base);
  }
  const Extent extent = extent_of(cells_);
  // The paper clears a fixed array. Clearing only the fibres in use favours the baseline.
  std::fill(top_ + extent.min_x, top_ + extent.max_x + 1, -1);
  return extent;
}

void PaperMethod::draw_word() {
  const bool restarts = ensemble_.source == Source::point;
  const bool has_four_letters = ensemble_.lattice == Lattice::triangular;
  const int length = ensemble_.size - 1;
  char* const word = word_.data();
  for (int drawn = 0, level = 0; drawn < length;) {
    const long number = lrand48();  // NOLINT(concurrency-mt-unsafe)
    const auto letter = static_cast<char>('a' + (has_four_letters ? number % 4 : number % 3));
    word[drawn++] = letter;
    if (letter == 'a') {
      ++level;
    } else if (letter == 'b' && --level < 0 && restarts) {
      drawn = level = 0;
    }
  }
}

void PaperMethod::mark_word() {
  const auto mark = [](auto letter, auto end, char opens, char closes, char unmatched) {
    for (int open = 0; letter != end; ++letter) {
      if (*letter == opens) {
        ++open;
      } else if (*letter == closes && --open < 0) {
        open = 0;
        *letter = unmatched;
      }
    }
  };
  if (ensemble_.source == Source::compact) mark(word_.begin(), word_.end(), 'a', 'b', 'B');
  mark(word_.rbegin(), word_.rend(), 'b', 'a', 'A');
}

void PaperMethod::half_pyramid(int fibre) {  // NOLINT(misc-no-recursion)
  const int beside = std::max(top_[fibre - 1], top_[fibre + 1]);
  top_[fibre] = top_[fibre] > beside ? top_[fibre] + 2 : beside + 1;
  cells_[placed_] = {fibre, top_[fibre]};
  const char letter = word_[placed_++];
  if (letter == 'a' || letter == 'c') half_pyramid(fibre - 1);
  if (letter == 'a' || letter == 'd') half_pyramid(fibre);
}

}  // namespace animals::baseline
