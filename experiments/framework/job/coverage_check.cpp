#include "framework/job/coverage_check.hpp"

#include <algorithm>

namespace experiments {

void CoverageCheck::add(const Path& file, const StoredJob& work) {
  if (work.shard.count == 1) return;
  for (std::size_t e = 0; e < work.totals.size(); ++e) {
    const EnsemblePlan& ensemble = work.plan.ensembles[e];
    Share share{shards_.size(), std::nullopt, work.totals[e].done.end(), ensemble.samples};
    if (work.stored_assignment.contains(ensemble.path))
      share.stripes = work.shard.stripes_of(ensemble);
    shares_[ensemble.path].push_back(share);
  }
  shards_.push_back({file, {work.shard.index, work.shard.count, true}});
}

bool CoverageCheck::fits(const Share& share, const Stripes& stripes, bool must_be_whole) const {
  const Shard& shard = shards_[share.file_number].shard;
  if (!share.stripes) return !must_be_whole;  // none of its work counts
  return shard.agrees(*share.stripes, stripes, {0, share.end}) &&
         (!must_be_whole || share.end == shard.share(stripes, share.planned));
}

std::vector<std::string> CoverageCheck::misfits(bool must_be_whole) const {
  std::map<std::size_t, std::string> lines;  // by file
  for (const auto& [ensemble, shares] : shares_) {
    std::map<Stripes, std::size_t> models;
    for (const Share& share : shares) {
      if (share.stripes) models.emplace(*share.stripes, share.file_number);
    }
    // The stripes that most fit. A tie goes to the longer, which new shards have.
    Stripes best;
    std::ptrdiff_t most = 0;
    for (const auto& model : models) {
      const auto count = std::ranges::count_if(
          shares, [&](const Share& any) { return fits(any, model.first, must_be_whole); });
      if (count >= most) best = model.first;
      most = std::max(most, count);
    }
    for (const Share& share : shares) {
      if (fits(share, best, must_be_whole)) continue;
      const auto& [file, shard] = shards_[share.file_number];
      const std::string model = models.empty() ? "" : shards_[models.at(best)].file.string();
      const std::string fault =
          share.stripes
              ? fmt::format("was dealt the samples of {} otherwise than {}", ensemble, model)
              : fmt::format("cannot show which samples of {} it holds", ensemble);
      std::string cure = fmt::format("run shard {} again", shard.name());
      if (!model.empty()) cure += ", with --deal-like " + model;
      lines.emplace(share.file_number,
                    fmt::format("misfit: {} {}; {}", file.string(), fault, cure));
    }
  }
  std::vector<std::string> ordered;
  ordered.reserve(lines.size());
  for (const auto& [file_number, line] : lines) ordered.push_back(line);
  return ordered;
}

}  // namespace experiments
