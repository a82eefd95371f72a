#include "framework/result/chain_groups.hpp"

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

void write_starts(hdf5::Archive& archive, const Contents& contents, std::size_t ensemble) {
  const EnsemblePlan& planned = contents.plan.ensembles[ensemble];
  const RunningTotal& total = contents.totals[ensemble];
  const RowIndex rows(total.done.list());
  const auto starts_of = [&](Range wanted) {
    std::string bytes;
    for (std::uint64_t row = wanted.first; row < wanted.end(); ++row) {
      const std::uint64_t index = contents.shard.locate(planned, rows.locate({row, 1})).first;
      const std::int32_t start = animals::start_of_chain(index);
      bytes.append(reinterpret_cast<const char*>(&start), sizeof start);
    }
    return bytes;
  };
  archive.write_rows(planned.path + "/starts", hdf5::Type::int32, total.samples(), starts_of);
}

void write_chains(hdf5::Archive& archive, const std::string& group, const Plan& plan,
                  const Accumulator& accumulator) {
  const double states =
      static_cast<double>(accumulator.moments.count) * static_cast<double>(plan.sweeps);
  std::vector<std::string> texts;
  std::map<std::string, std::vector<double>> columns;
  for (std::size_t i = 0; i < plan.scalars.size(); ++i) {
    const animals::ChainSums& sums = accumulator.chains[i];
    const auto [tau, tau_error] = sums.tau(plan.sweeps);
    texts.push_back(sums.text());
    columns["variance"].push_back(sums.variance());
    columns["tau"].push_back(tau);
    columns["tau_error"].push_back(tau_error);
    columns["effective_samples"].push_back(states / (2 * tau));
  }
  const std::string table = group + "/chains/";
  archive.write(table + "observable", plan.scalar_names());
  for (const auto& [name, values] : columns) archive.write(table + name, values);
  archive.write(group + "/exact/chains", texts);
}

void read_chains(const hdf5::Archive& archive, const std::string& group, Accumulator& accumulator) {
  const auto texts = archive.read<std::string>(group + "/exact/chains");
  if (texts.size() != accumulator.chains.size())
    fail("{}/exact/chains has the wrong length", group);
  std::ranges::transform(texts, accumulator.chains.begin(), animals::ChainSums::parse);
  for (const animals::ChainSums& sums : accumulator.chains) {
    if (sums.chains() != accumulator.moments.count)
      fail("{}/exact/chains has the wrong number of samples", group);
  }
}

}  // namespace experiments
