#include "animals/pyramids/pyramid.hpp"

#include <algorithm>
#include <utility>

namespace animals {

Pyramid::Pyramid(LayeredLattice lattice)
    : base_(lattice.base), steps_(steps_of(lattice)), columns_(lattice.base, {}) {
  make_room(1);
  clear();
}

void Pyramid::clear() {
  for (const Cell& cell : std::span(word_).first(standing_)) columns_[cell.site.fibre] = {};
  std::fill_n(cells_by_layer_.begin(), ceiling_, 0);
  standing_ = 1;
  columns_[{0, 0}].top = 0;
  cells_by_layer_[0] = ceiling_ = 1;
  sums_ = {};
}

void Pyramid::make_room(std::size_t size) {
  if (size <= word_.size()) return;
  word_.resize(size);
  lifted_.resize(size);
  cells_by_layer_.resize(size * colour_count(base_));
}

void Pyramid::lift(std::size_t cell) {
  if (++lifts_ == 0) {
    for (Column& column : columns_.values()) column.covered_in = 0;
    lifts_ = 1;
  }
  if (base_ == GasLattice::chain) return lift_on<GasLattice::chain>(cell);
  if (base_ == GasLattice::square) return lift_on<GasLattice::square>(cell);
  lift_on<GasLattice::hexagonal>(cell);
}

template <GasLattice Base>
void Pyramid::lift_on(std::size_t cell) {
  const std::uint16_t now = lifts_;
  Column* const origin = &columns_[{0, 0}];
  const std::ptrdiff_t stride = Base == GasLattice::chain ? 0 : columns_.stride();
  SiteSums sums = sums_;
  Cell* kept = &word_[cell];
  Fibre* lifted = lifted_.data();
  columns_[kept->site.fibre].covered_in = now;
  for (const Cell& next : std::span(kept, standing_ - cell)) {
    const Fibre fibre = next.site.fibre;
    Column* const here = origin + fibre.x + fibre.y * stride;
    if (here->covered_in != now) {
      *kept++ = next;
      continue;
    }
    *lifted++ = fibre;
    here->top = std::min(here->top, next.below);
#pragma GCC unroll 6
    for (const auto& [across, rise] : side_steps<Base>)
      here[across.x + across.y * stride].covered_in = now;
    sums.add(Base, next.site, -1);
    --cells_by_layer_[next.site.layer];
  }
  standing_ = kept - word_.data();
  lifted_count_ = lifted - lifted_.data();
  sums_ = sums;
}

void Pyramid::bring(std::span<const Site> other) {
  make_room(standing_ + other.size());
  std::ranges::transform(other, lifted_.begin(), &Site::fibre);
  lifted_count_ = other.size();
}

std::optional<Fibre> Pyramid::perch(std::size_t cell, std::size_t step) const {
  const Site& site = word_[cell].site;
  const Fibre fibre = site.fibre + steps_[step].across;
  const std::int32_t layer = site.layer + steps_[step].rise;
  // Most tries fail, for one reason or another, so all reasons share one branch.
  int obstacles = columns_[fibre].top >= layer ? 1 : 0;
  for (std::size_t other = 0; other < steps_.size(); ++other) {
    const std::int32_t reach = columns_[fibre - steps_[other].across].top + steps_[other].rise;
    const int wins_a_tie = other < step ? 1 : 0;
    obstacles += reach + wins_a_tie > layer ? 1 : 0;
  }
  return obstacles == 0 ? std::optional(fibre) : std::nullopt;
}

bool Pyramid::is_perch(Fibre fibre) {
  columns_.make_room(fibre);
  std::int32_t layer = 0;
  for (const auto& [across, rise] : steps_)
    layer = std::max(layer, columns_[fibre - across].top + rise);
  return layer > std::max(columns_[fibre].top, 0);
}

void Pyramid::drop(const Symmetry& turn, Fibre fibre) {
  if (base_ == GasLattice::chain) return drop_on<GasLattice::chain>(turn, fibre);
  if (base_ == GasLattice::square) return drop_on<GasLattice::square>(turn, fibre);
  drop_on<GasLattice::hexagonal>(turn, fibre);
}

template <GasLattice Base>
void Pyramid::drop_on(Symmetry turn, Fibre fibre) {
  const std::span lifted(lifted_.data(), lifted_count_);
  const Fibre shift = fibre - turn(lifted.front());
  std::int32_t reach = 0;
  for (Fibre& next : lifted) {
    next = turn(next) + shift;
    reach = std::max({reach, std::abs(next.x), std::abs(next.y)});
  }
  columns_.make_room({reach, 0});

  Column* const origin = &columns_[{0, 0}];
  const std::ptrdiff_t stride = Base == GasLattice::chain ? 0 : columns_.stride();
  SiteSums sums = sums_;
  std::int32_t highest = 0;
  Cell* last = &word_[standing_];
  for (const Fibre next : lifted) {
    Column* const here = origin + next.x + next.y * stride;
    // Without a step straight up, a neighbour is always higher and this does not count.
    std::int32_t layer = here->top + static_cast<std::int32_t>(colour_count(Base));
#pragma GCC unroll 6
    for (const auto& [across, rise] : side_steps<Base>)
      layer = std::max(layer, here[-across.x - across.y * stride].top + rise);
    const std::int32_t covered = std::exchange(here->top, layer);
    *last++ = {{next, layer}, covered};
    sums.add(Base, {next, layer});
    ++cells_by_layer_[layer];
    highest = std::max(highest, layer);
  }
  standing_ += lifted.size();
  sums_ = sums;
  ceiling_ = std::max(ceiling_, highest + 1);
}

std::vector<Site> Pyramid::sites() const {
  std::vector<Site> sites(standing_);
  std::ranges::transform(std::span(word_).first(standing_), sites.begin(), &Cell::site);
  return sites;
}

PyramidShape Pyramid::shape() {
  while (cells_by_layer_[ceiling_ - 1] == 0) --ceiling_;
  return sums_.shape(base_, standing_, ceiling_);
}

}  // namespace animals
