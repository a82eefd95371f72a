#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "storage/result_file.hpp"

namespace experiments {
namespace {

/// Calls `read`, and names the file in any failure.
template <class Read>
auto reading(const Path& path, Read read) {
  try {
    return read();
  } catch (const UsageError&) {
    throw;
  } catch (const std::exception& error) {
    refuse("{} is not a readable result: {}", path.string(), error.what());
  }
}

template <class T>
std::vector<T> read_exactly(const hdf5::Archive& archive, const std::string& path,
                            std::size_t count) {
  std::vector<T> values = archive.read<T>(path);
  if (values.size() != count) fail("{} has the wrong length", path);
  return values;
}

void read_integers(const hdf5::Archive& archive, const std::string& path,
                   std::vector<mpz_class>& values) {
  const auto texts = read_exactly<std::string>(archive, path, values.size());
  std::ranges::transform(texts, values.begin(),
                         [](const std::string& text) { return mpz_class(text, 10); });
}

animals::Histogram read_histogram(const hdf5::Archive& archive, const std::string& group) {
  const auto values = archive.read<double>(group + "/value");
  const auto counts = read_exactly<double>(archive, group + "/count", values.size());
  std::vector<animals::Histogram::Bin> bins;
  for (std::size_t i = 0; i < values.size(); ++i)
    bins.push_back({static_cast<std::int64_t>(values[i]), static_cast<std::uint64_t>(counts[i])});
  animals::Histogram histogram;
  histogram.add(bins, std::ilogb(archive.attribute<double>(group, "bin_width")));
  return histogram;
}

animals::BinMoments read_profile(const hdf5::Archive& archive, const std::string& group) {
  const auto sums = archive.read<std::string>(group + "/sums");
  const auto squares = read_exactly<std::string>(archive, group + "/squares", sums.size());
  animals::BinMoments moments;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    moments.bins.push_back({animals::to_uint128(mpz_class(sums[i], 10)),
                            animals::to_uint128(mpz_class(squares[i], 10))});
  }
  if (!moments.bins.empty() && moments.bins.back().sum == 0) moments.bins.pop_back();
  return moments;
}

}  // namespace

ResultFile::ResultFile(const Path& path)
    : path_(path), archive_(reading(path, [&] { return hdf5::Archive::open(path); })) {
  reading(path, [&] {
    if (!archive_.has_attribute("/", "format") ||
        archive_.attribute<std::string>("/", "format") != format_name) {
      fail("run_experiment did not write it");
    }
    check_format_version(archive_.attribute<std::int32_t>("/", "format_version"), path);
    plan_ = stored_plan(archive_.attribute<std::string>("/", "config"), path);
    // The long strings of attributes are the one part of the file without a checksum.
    if (archive_.attribute<std::string>("/", "seed") != std::to_string(plan_.seed.value()))
      fail("its seed and its config disagree");
    if (archive_.has_attribute("/", "shard"))
      shard_ = Shard::parse(archive_.attribute<std::string>("/", "shard"));
    places_ = plan_.index();
  });
}

std::vector<Run> ResultFile::runs() const {
  return reading(path_, [&] {
    std::vector<Run> runs(archive_.read<double>("provenance/seconds").size());
    const auto fill = [&]<class T>(const std::string& name, T Run::*field) {
      const auto values = read_exactly<T>(archive_, "provenance/" + name, runs.size());
      for (std::size_t i = 0; i < runs.size(); ++i) runs[i].*field = values[i];
    };
    fill("started", &Run::started);
    fill("host", &Run::host);
    fill("process", &Run::process);
    fill("threads", &Run::threads);
    fill("ranks", &Run::ranks);
    fill("seconds", &Run::seconds);
    fill("kernels", &Run::kernels);
    fill("commit", &Run::commit);
    return runs;
  });
}

Tally ResultFile::tally(const std::string& ensemble) const {
  return reading(path_, [&] {
    const EnsemblePlan& planned = plan_.ensembles[places_.at(ensemble)];
    Tally tally = Tally::empty(plan_, places_.at(ensemble));
    const auto samples = archive_.attribute<double>(ensemble, "samples");
    const auto cap = static_cast<double>(shard_.samples_of(planned));
    if (plan_.has_precision() ? !(samples > 0 && samples <= cap) : samples != cap)
      fail("{} has the wrong number of samples", ensemble);
    tally.moments.count = static_cast<std::uint64_t>(samples);
    if (samples == 0) return tally;
    if (!plan_.scalars.empty()) {
      read_integers(archive_, ensemble + "/exact/sums", tally.moments.sums);
      read_integers(archive_, ensemble + "/exact/products", tally.moments.products);
    }
    for (std::size_t i = 0; i < plan_.scalars.size(); ++i) {
      if (plan_.scalars[i].type == animals::ValueType::real) continue;
      tally.histograms[i] =
          read_histogram(archive_, ensemble + "/histograms/" + plan_.scalars[i].name);
    }
    for (std::size_t i = 0; i < planned.profiles.size(); ++i) {
      tally.profiles[i] =
          read_profile(archive_, ensemble + "/exact/profiles/" + planned.profiles[i].name);
    }
    return tally;
  });
}

std::string ResultFile::rows(const std::string& ensemble, std::size_t scalar, Range range) const {
  const Scalar& wanted = plan_.scalars.at(scalar);
  return reading(path_, [&] {
    return archive_.read_rows(ensemble + "/samples/" + wanted.name, stored_type(wanted), range);
  });
}

}  // namespace experiments
