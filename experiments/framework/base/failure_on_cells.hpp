// A failure of users' code on a passing state of a chain, which its sample's index does not lead
// to.
#pragma once

#include <fmt/ranges.h>

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace experiments {

struct FailureOnCells : std::runtime_error {
  FailureOnCells(const std::runtime_error& cause, std::span<const std::int32_t> rows, int columns)
      : std::runtime_error(cause), dimension(columns), values(rows.begin(), rows.end()) {}

  /// As `animals draw` lists cells.
  [[nodiscard]] std::string csv() const {
    std::string text = dimension == 2 ? "x,y\n" : "x,y,layer\n";
    for (auto row = values.begin(); row != values.end(); row += dimension)
      text += fmt::format("{}\n", fmt::join(row, row + dimension, ","));
    return text;
  }

  int dimension;
  std::vector<std::int32_t> values;
};

}  // namespace experiments
