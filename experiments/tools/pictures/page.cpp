#include "tools/pictures/page.hpp"

#include <algorithm>
#include <cmath>

#include "framework/base/format.hpp"

namespace experiments {
namespace {

/// In letter widths.
constexpr double line_spacing = 2.6;

/// The largest of 1, 2, 5, 10, 20, ... that is no more than `limit`, or else 1.
std::uint64_t round_number_below(double limit) {
  std::uint64_t power = 1;
  while (10 * static_cast<double>(power) <= limit) power *= 10;
  const double factor = limit / static_cast<double>(power);
  if (factor >= 5) return 5 * power;
  return factor >= 2 ? 2 * power : power;
}

}  // namespace

Page::Page(const Drawing& drawing)
    : drawing_(drawing),
      width_(drawing.width()),
      height_(drawing.height()),
      letter_width_(std::max({width_ / 130, height_ / 80, 0.2})) {
  add_layer_numbers();
  add_scale();
  width_ = std::ceil(width_);
  height_ = std::ceil(height_ + letter_width_);
}

double Page::add_caption(Point start, std::string text) {
  const double end = start.x + letter_width_ * static_cast<double>(text.size() + 1);
  width_ = std::max(width_, end);
  height_ = std::max(height_, start.y);
  captions_.push_back({start, std::move(text)});
  return end;
}

/// Each goes on the first line that has room for it below its strip.
void Page::add_layer_numbers() {
  const std::vector<Strip> strips = drawing_.strips();
  if (strips.size() < 2) return;
  std::vector<double> line_ends(strips.size());
  for (const Strip& strip : strips) {
    const auto line =
        std::ranges::find_if(line_ends, [&](double end) { return end <= strip.left; });
    const auto lines_down = static_cast<double>(line - line_ends.begin() + 1);
    *line = add_caption(
        {strip.left + letter_width_, drawing_.height() + lines_down * line_spacing * letter_width_},
        (strip.first_layer == 0 ? "layer " : "") + with_commas(strip.first_layer));
  }
}

void Page::add_scale() {
  height_ += line_spacing * letter_width_;
  const int stretch = drawing_.stretch();
  const std::uint64_t fibres =
      round_number_below(drawing_.width() / 4 / drawing_.layer_spacing() / stretch);
  const std::uint64_t layers = fibres * stretch;
  const double y = height_ - 0.6 * letter_width_;
  const double end = letter_width_ + static_cast<double>(layers) * drawing_.layer_spacing();
  bar_ = {{letter_width_, y}, {end, y}, letter_width_ / 9, dark_ink};
  add_caption({end + letter_width_, height_},
              (stretch > 1 ? counted(fibres, "fibre") + ", " : "") + counted(layers, "layer"));
}

void Page::draw(const Pen& pen) const {
  drawing_.draw(pen);
  pen(bar_);
}

}  // namespace experiments
