// Pyramids by brute force, and a chain that is wrong.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "animals/pyramids/chain.hpp"
#include "animals/pyramids/plain_pyramid.hpp"

namespace support {

using Sites = std::vector<animals::Site>;

inline std::string key_of(const Sites& sites) {
  std::string key;
  for (const auto& [fibre, layer] : animals::by_layer(sites))
    key += {static_cast<char>(fibre.x), static_cast<char>(fibre.y), static_cast<char>(layer)};
  return key;
}

/// Grown site by site, with no thought of heaps.
inline std::map<std::string, Sites> all_pyramids(animals::LayeredLattice lattice, int size) {
  const std::vector<animals::Step> steps = steps_of(lattice);
  std::map<std::string, Sites> found{{key_of({{}}), {{}}}};
  for (; size > 1; --size) {
    for (const auto& [key, sites] : std::exchange(found, {})) {
      for (const animals::Site& site : sites) {
        for (const animals::Step& step : steps) {
          const animals::Site next{site.fibre + step.across, site.layer + step.rise};
          if (std::ranges::count(sites, next) > 0) continue;
          Sites larger = sites;
          larger.push_back(next);
          found.emplace(key_of(larger), animals::by_layer(larger));
        }
      }
    }
  }
  return found;
}

/// From sites in the order of their layers.
template <class State>
State piled_up(animals::LayeredLattice lattice, const Sites& sites) {
  State pyramid(lattice);
  for (const animals::Site& site : std::span(sites).subspan(1)) {
    pyramid.bring({&site, 1});
    pyramid.drop({}, site.fibre);
  }
  return pyramid;
}

/// Chooses a fibre in proportion to the cells on and beside it.
class BiasedPyramid : public animals::PlainPyramid {
 public:
  explicit BiasedPyramid(animals::LayeredLattice lattice)
      : PlainPyramid(lattice), steps_(steps_of(lattice)) {}

  [[nodiscard]] std::optional<animals::Fibre> perch(std::size_t cell, std::size_t step) const {
    const animals::Fibre wanted = sites()[cell].fibre + steps_[step].across;
    for (std::size_t other = 0; other < size(); ++other) {
      for (std::size_t way = 0; way < steps_.size(); ++way) {
        if (PlainPyramid::perch(other, way) == wanted) return wanted;
      }
    }
    return std::nullopt;
  }

 private:
  std::vector<animals::Step> steps_;
};

}  // namespace support
