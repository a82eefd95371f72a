// baseline LATTICE SOURCE SIZE SAMPLES prints the paper's method's seconds, mean width and height.
#include <chrono>
#include <iostream>
#include <string>
#include <vector>

#include "paper_method.hpp"

int main(int argc, char** argv) {
  using animals::Lattice;
  using animals::Source;
  const std::vector<std::string> words(argv + 1, argv + argc);
  animals::baseline::PaperMethod method(
      {words.at(0) == "square" ? Lattice::square : Lattice::triangular,
       words.at(1) == "point" ? Source::point : Source::compact, std::stoi(words.at(2))});
  const int samples = std::stoi(words.at(3));
  double width = 0;
  double height = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int i = 0; i < samples; ++i) {
    const animals::Extent extent = method.sample();
    width += extent.width();
    height += extent.height;
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::cout << seconds.count() << ' ' << width / samples << ' ' << height / samples << '\n';
}
