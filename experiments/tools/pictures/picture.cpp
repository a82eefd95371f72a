#include "tools/pictures/picture.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "animals/shape/hole_map.hpp"
#include "animals/words/bijection.hpp"

namespace experiments {
namespace {

using animals::Cell;

/// Slanting neighbours just overlap.
constexpr double cell_radius = 0.74;
constexpr double hole_radius = 1.05;
constexpr double page_proportion = 1.6;
constexpr int max_automatic_strips = 200;
/// A smaller animal is left whole.
constexpr std::int32_t min_layers_to_cut = 150;

}  // namespace

Picture::Picture(const PlaneAnimal& animal, const Style& style)
    : animal_(animal),
      style_(style),
      extent_(animals::extent_of(animal.cells)),
      stretch_(style.stretch.value_or(1)) {
  std::vector<std::pair<std::int32_t, std::int32_t>> spans(extent_.height,
                                                           {extent_.max_x, extent_.min_x});
  for (const auto [x, y] : animal.cells) {
    // A layer that a vertical step passes through has no cell of its own.
    for (const std::int32_t layer : {y, std::max(y - 1, 0)})
      spans[layer] = {std::min(spans[layer].first, x), std::max(spans[layer].second, x)};
  }
  int strips = style.strips.value_or(1);
  cut_into(strips, spans);
  if (!style.stretch) {
    const double margins = 2 * margin_ * static_cast<double>(strips_.size());
    const double fibres = strips_width_ - margins + 2 * static_cast<double>(strips_.size());
    stretch_ = std::max(1, static_cast<int>(std::lround((height() - margins) / fibres)));
    cut_into(strips, spans);
  }
  if (style.strips || !style.stretch || extent_.height < min_layers_to_cut) return;
  // Stop where the next strip would take the page further from its proportions.
  while (strips < max_automatic_strips && width() * (1 + 1.0 / strips) < page_proportion * height())
    cut_into(++strips, spans);
}

void Picture::cut_into(int strips, std::span<const std::pair<std::int32_t, std::int32_t>> spans) {
  layers_ = (extent_.height + strips - 1) / strips;
  margin_ = std::ceil(1.5 + layers_ / 80.0);
  strips_width_ = 0;
  origins_.clear();
  strips_.clear();
  for (; !spans.empty(); spans = spans.subspan(std::min<std::size_t>(layers_, spans.size()))) {
    auto [left, right] = spans.front();
    for (const auto& [first, last] : spans.first(std::min<std::size_t>(layers_, spans.size()))) {
      left = std::min(left, first);
      right = std::max(right, last);
    }
    strips_.push_back({strips_width_, static_cast<std::int32_t>(strips_.size()) * layers_});
    const double margin = margin_ + stretch_ - 1;  // a stretched cell is wider too
    origins_.push_back(strips_width_ + margin - 1.0 * stretch_ * left);
    strips_width_ += 1.0 * stretch_ * (right - left) + 2 * margin;
  }
}

Point Picture::place(Cell cell) const {
  return {origins_[cell.y / layers_] + 1.0 * stretch_ * cell.x,
          height() - margin_ - cell.y % layers_};
}

void Picture::join(Cell from, Cell to, double radius, Ink ink, const Pen& pen) const {
  if (from.y / layers_ == to.y / layers_) pen({place(from), place(to), radius, ink});
}

void Picture::draw_site(Cell site, double radius, Ink ink, const Pen& pen) const {
  const auto [x, y] = place(site);
  const double reach = std::min(radius, 1.0) * (stretch_ - 1);
  pen({{x - reach, y}, {x + reach, y}, radius, ink});
}

void Picture::draw(const Pen& pen) const {
  for (const auto& [x, layer] : std::span(strips_).subspan(1))
    pen({{x, margin_}, {x, height() - margin_}, height() / 2000, faint_ink});
  if (style_.colouring == Colouring::hole) draw_holes(pen);
  const std::vector<Ink> inks = inks_of(animal_.cells, style_.colouring);
  draw_cells(pen, inks);
  if (style_.shows_tree) draw_tree(pen, inks);
}

void Picture::draw_holes(const Pen& pen) const {
  for (const auto& [first, length, hole] :
       animals::map_holes(animal_.lattice, extent_, animal_.cells)) {
    if (stretch_ > 1) {
      for (std::int32_t i = 0; i < length; ++i)
        draw_site({first.x + i, first.y + i}, hole_radius, ink_for(hole), pen);
      continue;
    }
    for (std::int32_t done = 0; done < length;) {
      const std::int32_t count =
          std::min(length - done, layers_ - (first.y + done) % layers_);  // within one strip
      const Cell start{first.x + done, first.y + done};
      join(start, {start.x + count - 1, start.y + count - 1}, hole_radius, ink_for(hole), pen);
      done += count;
    }
  }
}

void Picture::draw_cells(const Pen& pen, std::span<const Ink> inks) const {
  if (animal_.lattice == animals::Lattice::triangular) {
    std::vector<std::int32_t> tops(extent_.width() + 1, -3);
    for (std::size_t i = 0; i < inks.size(); ++i) {
      const Cell cell = animal_.cells[i];
      if (std::exchange(tops[cell.x - extent_.min_x], cell.y) == cell.y - 2)
        join({cell.x, cell.y - 2}, cell, 0.3, inks[i], pen);
    }
  }
  for (std::size_t i = 0; i < inks.size(); ++i)
    draw_site(animal_.cells[i], cell_radius, inks[i], pen);
}

void Picture::draw_tree(const Pen& pen, std::span<const Ink> inks) const {
  const Pen beside = [&](Stroke stroke) {
    stroke.from.x += strips_width_;
    stroke.to.x += strips_width_;
    pen(stroke);
  };
  const animals::Cells cells = animal_.cells;
  const auto parents = animals::lopsided_tree(animals::word_of(cells, animal_.lattice));
  for (std::size_t i = 1; i < cells.size(); ++i) {
    const bool joins_bases = cells[i].x > cells[parents[i]].x;
    join(cells[parents[i]], cells[i], 0.07, joins_bases ? faint_ink : dark_ink, beside);
  }
  for (std::size_t i = 0; i < cells.size(); ++i) join(cells[i], cells[i], 0.3, inks[i], beside);
}

}  // namespace experiments
