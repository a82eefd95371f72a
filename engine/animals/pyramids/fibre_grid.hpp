// A value for every fibre, in an array that grows to hold those that are used.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <span>
#include <vector>

#include "animals/pyramids/layered_lattice.hpp"

namespace animals {

/// A pyramid's width grows more slowly than the root of its size, so this takes less memory than
/// the cells do.
template <class Value>
class FibreGrid {
 public:
  FibreGrid(GasLattice base, Value blank, std::ptrdiff_t radius = 4)
      : base_(base),
        blank_(blank),
        radius_(radius),
        stride_(base == GasLattice::chain ? 0 : 2 * (radius + margin) + 1),
        origin_((radius + margin) * (stride_ + 1)),
        values_(2 * origin_ + 1, blank) {}

  /// After this, the fibres up to two steps from this one can be used.
  void make_room(Fibre fibre) {
    if (const std::ptrdiff_t reach = std::max(std::abs(fibre.x), std::abs(fibre.y));
        reach > radius_) [[unlikely]]
      grow(reach + reach / 4);
  }

  Value& operator[](Fibre fibre) { return values_[origin_ + fibre.x + fibre.y * stride_]; }
  const Value& operator[](Fibre fibre) const {
    return values_[origin_ + fibre.x + fibre.y * stride_];
  }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  std::span<Value> values() { return values_; }

 private:
  static constexpr std::ptrdiff_t margin = 2;

  void grow(std::ptrdiff_t radius) {
    FibreGrid larger(base_, blank_, radius);
    const auto across = static_cast<std::int32_t>(radius_ + margin);
    const std::int32_t rows = base_ == GasLattice::chain ? 0 : across;
    for (std::int32_t y = -rows; y <= rows; ++y)
      std::copy_n(&(*this)[{-across, y}], 2 * across + 1, &larger[{-across, y}]);
    *this = std::move(larger);
  }

  GasLattice base_;
  Value blank_;
  std::ptrdiff_t radius_;
  std::ptrdiff_t stride_;
  std::ptrdiff_t origin_;
  std::vector<Value> values_;
};

}  // namespace animals
