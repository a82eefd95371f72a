// Checks every instruction set against tests/data/known_answers.csv, which pins the sampler. It
// needs only the engine, so that it also runs when cross-compiled.
#include <iostream>

#include "animals/sampling/sampler.hpp"
#include "support/csv.hpp"

namespace {

/// 64-bit FNV-1a, over the coordinates as unsigned 32-bit values.
std::uint64_t digest_of(animals::Cells cells) {
  std::uint64_t digest = 0xcbf29ce484222325;
  for (const auto [x, y] : cells) {
    for (const std::int32_t value : {x, y})
      digest = (digest ^ static_cast<std::uint32_t>(value)) * 0x100000001b3;
  }
  return digest;
}

}  // namespace

int main() {
  int failures = 0;
  const auto table = support::read_table("known_answers.csv");
  for (const animals::Kernels& kernels : animals::available_kernels()) {
    for (const auto& row : table) {
      animals::Sampler sampler(std::stoull(row[3]), kernels);
      const animals::Ensemble ensemble = support::ensemble_in(row);
      const std::uint64_t index = std::stoull(row[4]);
      std::vector<std::uint64_t> in_lanes;
      sampler.sample(ensemble, index, 4, animals::Detail::cells,
                     [&](const animals::Extent&, animals::Cells cells) {
                       in_lanes.push_back(digest_of(cells));
                     });
      const std::uint64_t expected = std::stoull(row[5], nullptr, 16);
      if (in_lanes.front() == expected && digest_of(sampler.animal(ensemble, index)) == expected)
        continue;
      std::cout << kernels.name << " does not give " << row[5] << '\n';
      ++failures;
    }
    std::cout << kernels.name << ": checked " << table.size() << " animals\n";
  }
  return failures == 0 && !table.empty() ? 0 : 1;
}
