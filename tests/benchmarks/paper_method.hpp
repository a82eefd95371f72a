// The baseline for speed: the method of the paper's section 6, step for step. One lrand48 call a
// letter, a fresh start on failure, marking passes, and recursion.
#pragma once

#include <string>
#include <vector>

#include "animals/animal.hpp"

namespace animals::baseline {

class PaperMethod {
 public:
  explicit PaperMethod(const Ensemble& ensemble);

  /// Builds the next animal, and finds its width and height.
  Extent sample();

 private:
  void draw_word();
  void mark_word();
  void half_pyramid(int fibre);

  Ensemble ensemble_;
  std::string word_;
  std::vector<int> tops_;
  int* top_;  // by fibre
  Animal cells_;
  int placed_ = 0;
};

}  // namespace animals::baseline
