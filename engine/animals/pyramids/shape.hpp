// What is measured of a pyramid.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "animals/pyramids/layered_lattice.hpp"

namespace animals {

/// The number of layers, the mean squared distance of the cells' fibres from their centre, and the
/// variance of their layers.
inline constexpr std::array<std::string_view, 3> pyramid_observables{"height", "gyration_across",
                                                                     "gyration_along"};
using PyramidShape = std::array<double, pyramid_observables.size()>;

/// Sums over some cells.
struct SiteSums {
  std::int64_t x = 0;
  std::int64_t y = 0;
  std::int64_t squared_distance = 0;
  std::int64_t layer = 0;
  std::int64_t squared_layer = 0;

  /// A `sign` of -1 takes the site out.
  void add(GasLattice base, const Site& site, std::int64_t sign = 1) {
    x += sign * site.fibre.x;
    y += sign * site.fibre.y;
    squared_distance += sign * squared_length<std::int64_t>(base, site.fibre.x, site.fibre.y);
    layer += sign * site.layer;
    squared_layer += sign * site.layer * site.layer;
  }

  [[nodiscard]] PyramidShape shape(GasLattice base, std::size_t size, std::int32_t height) const {
    const auto variance = [&](__int128_t squares, __int128_t squared_sum) {
      return static_cast<double>(squares * size - squared_sum) / static_cast<double>(size * size);
    };
    return {static_cast<double>(height),
            variance(squared_distance, squared_length<__int128_t>(base, x, y)),
            variance(squared_layer, __int128_t{layer} * layer)};
  }
};

}  // namespace animals
