#include "framework/plan/shard.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/config/values.hpp"

namespace experiments {
namespace {

/// The rounds that have stripes of one length.
struct EqualRounds {
  std::uint64_t length;
  std::uint64_t before;  // the samples that each shard has from earlier rounds
};

EqualRounds rounds_around(const Stripes& stripes, std::uint64_t own) {
  if (stripes.doubling == 0) return {stripes.length, 0};
  const std::uint64_t in_first = stripes.doubling * stripes.length;
  const std::uint64_t growth = std::bit_floor(own / in_first + 1);
  return {stripes.length * growth, in_first * (growth - 1)};
}

}  // namespace

Stripes Stripes::checked() const {
  if (length == 0 || length > 1 << 30 || shift >= max_shards || doubling > 1 << 10)
    fail("its stripes are impossible");
  return *this;
}

Shard Shard::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos)
    refuse("{} is not a shard; write K/N, as in 0/8", in_quotes(text));
  const std::uint64_t count = parse_count(text.substr(slash + 1), 1, max_shards);
  const std::uint64_t index = parse_count(text.substr(0, slash), 0, max_shards);
  if (index >= count)
    refuse("there is no shard {}; shards count from 0, so the last is {}/{}", text, count - 1,
           count);
  return {index, count, true};
}

std::string Shard::name() const { return is_split ? fmt::format("{}/{}", index, count) : ""; }

Path Shard::file_for(const Path& output) const {
  if (!exact_file.empty()) return exact_file;
  if (!is_split || !output.has_filename()) return output;
  return output.parent_path() / fmt::format("{}.shard-{}-of-{}{}", output.stem().string(), index,
                                            count, output.extension().string());
}

std::optional<Shard> Shard::in_name(const Path& file, const Path& output) {
  const std::string name = file.filename();
  const auto number_after = [&](std::string_view mark) {
    const std::size_t at = name.rfind(mark);
    return at == std::string::npos ? 0 : leading_number(name.substr(at + mark.size())).value_or(0);
  };
  const Shard shard{number_after(".shard-"), number_after("-of-"), true};
  return shard.file_for(output).filename() == name ? std::optional(shard) : std::nullopt;
}

std::uint64_t Shard::shift_for(const EnsemblePlan& ensemble) const {
  std::uint64_t hash = 0;
  for (const char c : ensemble.path)
    hash = (31 * hash + static_cast<unsigned char>(c)) % 1'000'000'007;
  return hash % count;
}

std::uint64_t Shard::share(const Stripes& stripes, std::uint64_t samples) const {
  const auto [length, before] = rounds_around(stripes, samples / count);
  const std::uint64_t rest = samples - before * count;
  const std::uint64_t round = length * count;
  const std::uint64_t start = (index + stripes.shift) % count * length;
  return before + rest / round * length + std::clamp(rest % round, start, start + length) - start;
}

Range Shard::locate(const Stripes& stripes, Range own) const {
  if (count == 1) return own;
  const auto [length, before] = rounds_around(stripes, own.first);
  const std::uint64_t rest = own.first - before;
  const std::uint64_t stripe = rest / length * count + (index + stripes.shift) % count;
  return {before * count + stripe * length + rest % length,
          std::min(own.count, length - rest % length)};
}

bool Shard::agrees(const Stripes& one, const Stripes& other, Range own) const {
  // Stripes that differ part within a few rounds.
  while (one != other && own.count > 0) {
    const Range samples = locate(other, {own.first, locate(one, own).count});
    if (samples.first != locate(one, own).first) return false;
    own = {own.first + samples.count, own.count - samples.count};
  }
  return true;
}

std::string name_shards(const std::vector<std::uint64_t>& indices, std::uint64_t count) {
  std::vector<std::string> spans;
  for (std::size_t first = 0; first < indices.size();) {
    std::size_t last = first;
    while (last + 1 < indices.size() && indices[last + 1] == indices[last] + 1) ++last;
    if (last - first >= 2) {
      spans.push_back(fmt::format("{}-{}", indices[first], indices[last]));
      first = last + 1;
    } else {
      spans.push_back(std::to_string(indices[first++]));
    }
  }
  return fmt::format("shard{} {} of {}", indices.size() > 1 ? "s" : "", fmt::join(spans, ", "),
                     count);
}

}  // namespace experiments
