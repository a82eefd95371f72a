// What a result holds of Markov chains: their states, their starts and their autocorrelation times.
#pragma once

#include "framework/result/result_file.hpp"

namespace experiments {

/// A row holds the states of its chain after their mean. A result has the two apart, in
/// samples/NAME and states/NAME.
void write_state_rows(hdf5::Archive& archive, const std::string& group, const Scalar& scalar,
                      std::uint64_t count, const std::function<std::string(Range)>& rows);

std::string read_state_rows(const hdf5::Archive& archive, const std::string& group,
                            const Scalar& scalar, Range range);

/// Which of the two starts each row's chain had.
void write_starts(hdf5::Archive& archive, const Contents& contents, std::size_t ensemble);

/// The table of autocorrelation times, and the sums that it comes from.
void write_chains(hdf5::Archive& archive, const std::string& group, const Plan& plan,
                  const Accumulator& accumulator);

/// Its count of samples must be set.
void read_chains(const hdf5::Archive& archive, const std::string& group, Accumulator& accumulator);

}  // namespace experiments
