// Rows that hold the states of a chain after their mean. A result has the two apart, in
// samples/NAME and states/NAME.
#pragma once

#include "framework/result/result_file.hpp"

namespace experiments {

void write_state_rows(hdf5::Archive& archive, const std::string& group, const Scalar& scalar,
                      std::uint64_t count, const std::function<std::string(Range)>& rows);

std::string read_state_rows(const hdf5::Archive& archive, const std::string& group,
                            const Scalar& scalar, Range range);

}  // namespace experiments
