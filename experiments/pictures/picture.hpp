// An animal laid out on a page, as strokes of a round pen. SVG and PNG draw the same strokes.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "pictures/colours.hpp"
#include "pictures/specimen.hpp"

namespace experiments {

struct Style {
  Colouring colouring = Colouring::plain;
  std::optional<int> strips;  ///< by default, as many as give a page's proportions
  bool shows_tree = false;
  int pixels = 2400;  ///< along the longer side of a PNG, at most
};

/// In lattice units, from the top left.
struct Point {
  double x = 0;
  double y = 0;
};

/// A dot, if its ends are the same.
struct Stroke {
  Point from;
  Point to;
  double radius = 0;
  Ink ink = dark_ink;
};

class Picture {
 public:
  /// The specimen must outlive it.
  Picture(const Specimen& specimen, const Style& style);

  [[nodiscard]] double width() const { return strips_width_ * (style_.shows_tree ? 2 : 1); }
  [[nodiscard]] double height() const { return layers_ - 1 + 2 * margin_; }
  [[nodiscard]] const std::string& title() const { return specimen_.title; }

  /// Later strokes cover earlier ones.
  using Pen = std::function<void(const Stroke&)>;
  void draw(const Pen& pen) const;

 private:
  void cut_into(int strips, std::span<const std::pair<std::int32_t, std::int32_t>> spans);
  [[nodiscard]] Point place(animals::Cell cell) const;
  void join(animals::Cell from, animals::Cell to, double radius, Ink ink, const Pen& pen) const;
  void draw_holes(const Pen& pen) const;
  void draw_cells(const Pen& pen, std::span<const Ink> inks) const;
  void draw_tree(const Pen& pen, std::span<const Ink> inks) const;

  const Specimen& specimen_;
  Style style_;
  animals::Extent extent_;
  std::int32_t layers_ = 1;  // in each strip
  double margin_ = 0;
  double strips_width_ = 0;
  std::vector<double> origins_;   // where each strip has its fibre 0
  std::vector<double> dividers_;  // between the strips
};

void write_svg(const Picture& picture, const Path& path);
void write_png(const Picture& picture, int pixels, const Path& path);

}  // namespace experiments
