#include "framework/result/state_rows.hpp"

#include <algorithm>

namespace experiments {

void write_state_rows(hdf5::Archive& archive, const std::string& group, const Scalar& scalar,
                      std::uint64_t count, const std::function<std::string(Range)>& rows) {
  // The values `skipped` to `skipped + width` of each row, as one column.
  const auto write_part = [&](const std::string& path, std::uint64_t skipped, std::uint64_t width) {
    archive.write_rows(path, hdf5::Type::float64, count * width, [&](Range wanted) {
      std::string bytes;
      for (std::uint64_t at = wanted.first; at < wanted.end();) {
        const std::uint64_t taken = std::min(width - at % width, wanted.end() - at);
        bytes += rows({at / width, 1})
                     .substr((skipped + at % width) * sizeof(double), taken * sizeof(double));
        at += taken;
      }
      return bytes;
    });
  };
  write_part(group + "/samples/" + scalar.name, 0, 1);
  write_part(group + "/states/" + scalar.name, 1, scalar.states);
}

std::string read_state_rows(const hdf5::Archive& archive, const std::string& group,
                            const Scalar& scalar, Range range) {
  const std::string means =
      archive.read_rows(group + "/samples/" + scalar.name, hdf5::Type::float64, range);
  const std::string states =
      archive.read_rows(group + "/states/" + scalar.name, hdf5::Type::float64,
                        {range.first * scalar.states, range.count * scalar.states});
  const std::size_t width = scalar.states * sizeof(double);
  std::string bytes;
  for (std::size_t row = 0; row < range.count; ++row)
    bytes.append(means, row * sizeof(double), sizeof(double)).append(states, row * width, width);
  return bytes;
}

}  // namespace experiments
