#include "framework/storage/bytes.hpp"

#include "framework/base/errors.hpp"

namespace experiments {

ByteWriter& ByteWriter::number(std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes_ += static_cast<char>(value | 0x80);
  bytes_ += static_cast<char>(value);
  return *this;
}

std::uint64_t ByteReader::number() {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64 && !bytes_.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes_.front());
    bytes_.remove_prefix(1);
    value |= std::uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return value;
  }
  fail("a stored record is cut short");
}

ByteWriter& ByteWriter::text(std::string_view value) {
  number(value.size());
  bytes_ += value;
  return *this;
}

std::string_view ByteReader::take(std::uint64_t size) {
  if (size > bytes_.size()) fail("a stored record is cut short");
  const std::string_view taken = bytes_.substr(0, size);
  bytes_.remove_prefix(size);
  return taken;
}

std::string_view ByteReader::text() { return take(number()); }

ByteWriter& ByteWriter::plugins(const PluginRecord& value) {
  number(value.versions.size());
  for (const PluginFunction& function : value.versions) {
    for (const auto& [name, member] : plugin_columns) text(function.*member);
  }
  return *this;
}

PluginRecord ByteReader::plugins() {
  PluginRecord value;
  for (std::uint64_t left = bytes_.empty() ? 0 : number(); left > 0; --left) {
    PluginFunction& function = value.versions.emplace_back();
    for (const auto& [name, member] : plugin_columns) function.*member = text();
  }
  return value;
}

ByteWriter& ByteWriter::stripes(const Stripes& value) {
  return number(value.length).number(value.shift).number(value.doubling);
}

Stripes ByteReader::stripes() { return Stripes{number(), number(), number()}.checked(); }

ByteWriter& ByteWriter::assignment(const ShardAssignment& value) {
  number(value.size());
  for (const auto& [path, dealt] : value) text(path).stripes(dealt);
  return *this;
}

ShardAssignment ByteReader::assignment() {
  ShardAssignment value;
  for (std::uint64_t left = bytes_.empty() ? 0 : number(); left > 0; --left) {
    const std::string path(text());
    value[path] = stripes();
  }
  return value;
}

ByteWriter& ByteWriter::chains(const std::vector<SavedChain>& value) {
  number(value.size());
  for (const auto& [sample, steps, state] : value) number(sample).number(steps).text(state);
  return *this;
}

std::vector<SavedChain> ByteReader::chains() {
  std::vector<SavedChain> value;
  for (std::uint64_t left = number(); left > 0; --left)
    value.push_back({number(), number(), std::string(text())});
  return value;
}

void ByteWriter::moments(const animals::Moments& value) {
  number(value.count);
  for (const mpz_class& sum : value.sums) text(sum.get_str(16));
  for (const mpz_class& product : value.products) text(product.get_str(16));
}

void ByteReader::moments(animals::Moments& value) {
  value.count = number();
  for (mpz_class& sum : value.sums) sum = mpz_class(std::string(text()), 16);
  for (mpz_class& product : value.products) product = mpz_class(std::string(text()), 16);
}

ByteWriter& ByteWriter::measured_block(const MeasuredBlock& value) {
  number(value.ranges.size());
  for (const Range samples : value.ranges) range(samples);
  const auto& [scalars, histograms, profiles, stages, sweeps, chains] = value.accumulator;
  moments(scalars);
  for (const animals::Histogram& histogram : histograms) {
    const auto& bins = histogram.bins();
    number(histogram.shift()).number(bins.size());
    std::int64_t previous = 0;
    for (const auto& bin : bins) {
      number(bin.value - previous).number(bin.count);
      previous = bin.value;
    }
  }
  for (const ProfileSums& profile : profiles) {
    number(profile.size());
    for (const animals::Moments& bin : profile.values) moments(bin);
    for (const auto& bin : profile.counts.bins) {
      for (const __uint128_t sum : {bin.sum, bin.squares})
        number(static_cast<std::uint64_t>(sum)).number(static_cast<std::uint64_t>(sum >> 64));
    }
  }
  if (!stages.sums.empty()) moments(stages);
  if (sweeps > 0) number(sweeps);
  for (const animals::ChainSums& sums : chains) text(sums.text());
  number(value.columns.size());
  for (const std::string& column : value.columns) number(column.size());
  for (const std::string& column : value.columns) bytes_ += column;
  return *this;
}

std::vector<Range> ByteReader::ranges() {
  std::vector<Range> values;
  for (std::uint64_t left = number(); left > 0; --left) values.push_back(range());
  return values;
}

MeasuredBlock ByteReader::measured_block(const Plan& plan, std::size_t ensemble, bool has_stages) {
  MeasuredBlock value{
      .ensemble = ensemble, .ranges = ranges(), .accumulator = Accumulator::empty(plan, ensemble)};
  auto& [scalars, histograms, profiles, stages, sweeps, chains] = value.accumulator;
  moments(scalars);
  for (animals::Histogram& histogram : histograms) {
    const auto shift = static_cast<int>(number());
    const std::uint64_t count = number();
    if (count > bytes_.size()) fail("a stored record is cut short");
    std::vector<animals::Histogram::Bin> bins(count);
    std::int64_t least = 0;
    for (auto& bin : bins) {
      least += static_cast<std::int64_t>(number());
      bin = {least, number()};
    }
    histogram.add(bins, shift);
  }
  const auto wide_number = [&] {
    const std::uint64_t low = number();
    return __uint128_t{number()} << 64 | low;
  };
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    for (std::uint64_t left = number(); left > 0; --left) {
      if (plan.ensembles[ensemble].profiles[i].is_real) {
        moments(profiles[i].values.emplace_back(1));
      } else {
        profiles[i].counts.bins.push_back({wide_number(), wide_number()});
      }
    }
  }
  if (has_stages && !stages.sums.empty()) moments(stages);
  if (sweeps > 0) sweeps = number();
  for (animals::ChainSums& sums : chains) sums = animals::ChainSums::parse(text());
  std::vector<std::uint64_t> sizes;
  for (std::uint64_t left = number(); left > 0; --left) sizes.push_back(number());
  for (const std::uint64_t size : sizes) value.columns.emplace_back(take(size));
  return value;
}

}  // namespace experiments
