// The tables in tests/data.
#pragma once

#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "animals/animal.hpp"

namespace support {

/// The rows below the header.
inline std::vector<std::vector<std::string>> read_table(const std::string& name) {
  std::ifstream file(std::string(TEST_DATA "/") + name);
  std::string line;
  if (!std::getline(file, line)) throw std::runtime_error("cannot read " + name);
  std::vector<std::vector<std::string>> rows;
  while (std::getline(file, line)) {
    std::istringstream fields(line);
    rows.emplace_back();
    for (std::string field; std::getline(fields, field, ',');) rows.back().push_back(field);
  }
  return rows;
}

/// From a row that begins with a lattice, a source and a size.
inline animals::Ensemble ensemble_in(const std::vector<std::string>& row) {
  return {row[0] == "square" ? animals::Lattice::square : animals::Lattice::triangular,
          row[1] == "point" ? animals::Source::point : animals::Source::compact, std::stoi(row[2])};
}

}  // namespace support
