#include "animals/pyramids/plain_pyramid.hpp"

#include <algorithm>

namespace animals {

PlainPyramid::PlainPyramid(LayeredLattice lattice)
    : base_(lattice.base),
      steps_(steps_of(lattice)),
      tops_(lattice.base, no_layer),
      is_covered_(lattice.base, 0) {
  clear();
}

void PlainPyramid::clear() {
  for (const Site& site : word_) tops_[site.fibre] = no_layer;
  word_.clear();
  let_fall(word_.emplace_back());
}

void PlainPyramid::lift(std::size_t cell) {
  const auto cover = [&](Fibre fibre, std::int32_t is_covered) {
    is_covered_[fibre] = is_covered;
    for (const Step& step : steps_) is_covered_[fibre + step.across] = is_covered;
  };
  lifted_.clear();
  std::size_t kept = 0;
  for (std::size_t i = 0; i < word_.size(); ++i) {
    const Site site = word_[i];
    tops_[site.fibre] = no_layer;
    if (i == cell || is_covered_[site.fibre] != 0) {
      cover(site.fibre, 1);
      lifted_.push_back(site);
    } else {
      word_[kept++] = site;
    }
  }
  word_.resize(kept);
  for (Site& site : word_) let_fall(site);
  for (const Site& site : lifted_) cover(site.fibre, 0);
}

void PlainPyramid::bring(std::span<const Site> other) {
  lifted_.assign(other.begin(), other.end());
}

std::optional<Fibre> PlainPyramid::perch(std::size_t cell, std::size_t step) const {
  const Fibre fibre = word_[cell].fibre + steps_[step].across;
  const std::int32_t layer = word_[cell].layer + steps_[step].rise;
  const auto reach = [&](const Step& by) { return tops_[fibre - by.across] + by.rise; };
  const auto holding = std::ranges::max_element(steps_, {}, reach);
  const bool lands_there = reach(*holding) == layer && tops_[fibre] < layer;
  return lands_there && &*holding == &steps_[step] ? std::optional(fibre) : std::nullopt;
}

void PlainPyramid::drop(const Symmetry& turn, Fibre fibre) {
  for (const Site& site : lifted_) {
    word_.push_back({fibre + turn(site.fibre - lifted_.front().fibre)});
    tops_.make_room(word_.back().fibre);
    is_covered_.make_room(word_.back().fibre);
    let_fall(word_.back());
  }
}

void PlainPyramid::let_fall(Site& site) {
  std::int32_t layer = 0;
  for (const Step& step : steps_)
    layer = std::max(layer, tops_[site.fibre - step.across] + step.rise);
  tops_[site.fibre] = site.layer = layer;
}

PyramidShape PlainPyramid::shape() const {
  SiteSums sums;
  std::int32_t height = 0;
  for (const Site& site : word_) {
    sums.add(base_, site);
    height = std::max(height, site.layer + 1);
  }
  return sums.shape(base_, size(), height);
}

}  // namespace animals
