// For tests/platforms/unsafe-arithmetic: eigenvalues from every adder, or the error of the
// cylinders' own check.
#include <cstdio>
#include <exception>

#include "animals/cylinder/eigenvalue.hpp"
#include "animals/cylinder/weights.hpp"

int main() {
  using namespace animals::cylinder;
  for (const Adder& adder : available_adders()) {
    try {
      for (int width = min_width; width <= 12; ++width) {
        Transfer transfer({animals::Lattice::square, width}, {}, adder);
        const Enclosure found = leading_eigenvalue(transfer, {1, 3}, max_places);
        std::printf("%d,%s\n", width, rounded(found, max_places).text.c_str());
      }
    } catch (const std::exception& error) {
      std::puts(error.what());
    }
  }
}
