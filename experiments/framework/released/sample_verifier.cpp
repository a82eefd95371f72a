#include "framework/released/sample_verifier.hpp"

#include <algorithm>

namespace experiments::released {
namespace {

template <class Number>
std::string bytes_of(Number value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

}  // namespace

SavedSamples saved_in_block(const Plan& plan, MeasuredBlock block) {
  auto row = [&plan, ranges = block.ranges, columns = std::move(block.columns)](std::size_t scalar,
                                                                                std::uint64_t own) {
    const std::size_t size = row_size(plan.scalars[scalar]);
    std::uint64_t rows_before = 0;
    for (const Range range : ranges) {
      if (own >= range.first && own < range.end())
        return columns.at(scalar).substr((rows_before + own - range.first) * size, size);
      rows_before += range.count;
    }
    return std::string();
  };
  return {std::move(block.ranges), std::move(block.accumulator), std::move(row)};
}

bool SampleVerifier::confirms_row(const SavedSamples& saved, const Stripes& stripes,
                                  std::uint64_t row) {
  const Measurements again = measure(stripes, {{row, 1}});
  for (std::size_t i = 0; i < plan_.scalars.size(); ++i) {
    const double value = again.columns[i][0];
    const bool is_int32 = plan_.scalars[i].type == animals::ValueType::integer;
    const std::string bytes =
        is_int32 ? bytes_of(static_cast<std::int32_t>(value)) : bytes_of(value);
    if (saved.row(i, row) != bytes) return false;
  }
  return true;
}

bool SampleVerifier::confirms_sums(const SavedSamples& saved, const Stripes& stripes) {
  const Measurements again = measure(stripes, saved.ranges);
  animals::Moments moments(plan_.scalars.size());
  moments.add(again.columns, saved.sums.moments.count);
  return moments == saved.sums.moments &&
         std::ranges::equal(again.profiles, saved.sums.profiles, {}, &ProfileMeasurements::counts,
                            &ProfileSums::counts);
}

Measurements SampleVerifier::measure(const Stripes& stripes, const std::vector<Range>& ranges) {
  Measurer& measurer = in_use_.turn_to(ensemble_);
  Measurements measurements = plan_.empty_measurements(ensemble_);
  for (const Range own : ranges) {
    for (std::uint64_t row = own.first; row < own.end();) {
      const Range samples = shard_.locate(stripes, {row, own.end() - row});
      measurer.measure(samples.first, samples.count, measurements);
      row += samples.count;
    }
  }
  return measurements;
}

}  // namespace experiments::released
