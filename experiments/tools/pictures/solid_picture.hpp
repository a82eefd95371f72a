// An animal in three dimensions, as balls and bonds: from the side, in strips, and then from above.
// Nearer balls are darker, and hide those behind them.
#pragma once

#include <vector>

#include "tools/pictures/drawing.hpp"
#include "tools/pictures/find_animal.hpp"

namespace experiments {

class SolidPicture final : public Drawing {
 public:
  /// The solid must outlive it.
  SolidPicture(const SolidAnimal& solid, const Style& style);

  [[nodiscard]] double width() const override { return width_; }
  [[nodiscard]] double height() const override { return height_; }
  [[nodiscard]] const std::string& title() const override { return solid_.title; }
  [[nodiscard]] std::vector<Strip> strips() const override;
  [[nodiscard]] double layer_spacing() const override;
  void draw(const Pen& pen) const override;

 private:
  struct Ball {
    Point place;
    double distance = 0;  ///< from the eye
  };
  /// Some layers, seen from one direction.
  struct View {
    std::span<const animals::Site> sites;
    std::vector<Ball> balls;  ///< one for each site
    double left = 0;
  };

  void lay_out(int strips);
  void add_view(std::span<const animals::Site> sites, double elevation);
  void draw_view(const View& view, const Pen& pen) const;

  const SolidAnimal& solid_;
  std::vector<View> views_;
  double margin_ = 0;
  double width_ = 0;
  double height_ = 0;
};

}  // namespace experiments
