// An animal of the plane, laid out on a page.
#pragma once

#include <vector>

#include "tools/pictures/drawing.hpp"
#include "tools/pictures/find_animal.hpp"

namespace experiments {

class Picture final : public Drawing {
 public:
  /// The animal must outlive it.
  Picture(const PlaneAnimal& animal, const Style& style);

  [[nodiscard]] double width() const override {
    return strips_width_ * (style_.shows_tree ? 2 : 1);
  }
  [[nodiscard]] double height() const override { return layers_ - 1 + 2 * margin_; }
  [[nodiscard]] const std::string& title() const override { return animal_.title; }
  [[nodiscard]] std::vector<Strip> strips() const override { return strips_; }
  [[nodiscard]] double layer_spacing() const override { return 1; }
  [[nodiscard]] int stretch() const override { return stretch_; }
  void draw(const Pen& pen) const override;

 private:
  void cut_into(int strips, std::span<const std::pair<std::int32_t, std::int32_t>> spans);
  [[nodiscard]] Point place(animals::Cell cell) const;
  void join(animals::Cell from, animals::Cell to, double radius, Ink ink, const Pen& pen) const;
  void draw_site(animals::Cell site, double radius, Ink ink, const Pen& pen) const;
  void draw_holes(const Pen& pen) const;
  void draw_cells(const Pen& pen, std::span<const Ink> inks) const;
  void draw_tree(const Pen& pen, std::span<const Ink> inks) const;

  const PlaneAnimal& animal_;
  Style style_;
  animals::Extent extent_;
  std::int32_t layers_ = 1;  // in each strip
  int stretch_ = 1;
  double margin_ = 0;
  double strips_width_ = 0;
  std::vector<double> origins_;  // where each strip has its fibre 0
  std::vector<Strip> strips_;
};

}  // namespace experiments
