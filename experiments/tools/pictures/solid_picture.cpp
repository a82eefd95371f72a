#include "tools/pictures/solid_picture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace experiments {
namespace {

using animals::Site;

/// Between layers, in both cubic lattices, when neighbouring fibres are 1 apart.
constexpr double layer_height = std::numbers::sqrt2 / 2;
// In radians. From here, no row of cells hides behind its first.
constexpr double azimuth = 0.35;
constexpr double side_elevation = 0.2;

constexpr double ball_radius = 0.42;
constexpr double rim = 0.06;
constexpr double bond_radius = 0.13;

}  // namespace

SolidPicture::SolidPicture(const SolidAnimal& solid, const Style& style) : solid_(solid) {
  int strips = style.strips.value_or(1);
  lay_out(strips);
  while (!style.strips && height_ > 60 && width_ * (1 + 1.0 / strips) < 1.6 * height_)
    lay_out(++strips);
}

void SolidPicture::lay_out(int strips) {
  const std::int32_t layers = solid_.sites.back().layer / strips + 1;
  views_.clear();
  margin_ = 1.5 + layers / 100.0;
  width_ = height_ = 0;
  for (std::span<const Site> rest = solid_.sites; !rest.empty();) {
    const std::int32_t end = (rest.front().layer / layers + 1) * layers;
    const std::size_t count = std::ranges::lower_bound(rest, end, {}, &Site::layer) - rest.begin();
    add_view(rest.first(count), side_elevation);
    rest = rest.subspan(count);
  }
  add_view(solid_.sites, std::numbers::pi / 2);
  for (View& view : views_) {
    for (Ball& ball : view.balls) ball.place.y = height_ - ball.place.y;
  }
}

/// To the right of the others, with y still counted upwards.
void SolidPicture::add_view(std::span<const Site> sites, double elevation) {
  const bool is_hexagonal = solid_.lattice.base == animals::GasLattice::hexagonal;
  View view{sites, {}, width_};
  Point corner{HUGE_VAL, HUGE_VAL};
  for (const auto& [fibre, layer] : sites) {
    const double x = fibre.x - (is_hexagonal ? fibre.y / 2.0 : 0);
    const double y = fibre.y * (is_hexagonal ? std::numbers::sqrt3 / 2 : 1);
    const double away = x * std::sin(azimuth) + y * std::cos(azimuth);
    const double up = layer * layer_height;
    const Point place{x * std::cos(azimuth) - y * std::sin(azimuth),
                      up * std::cos(elevation) + away * std::sin(elevation)};
    view.balls.push_back({place, away * std::cos(elevation) - up * std::sin(elevation)});
    corner = {std::min(corner.x, place.x), std::min(corner.y, place.y)};
  }
  for (auto& [place, distance] : view.balls) {
    place = {place.x - corner.x + view.left + margin_, place.y - corner.y + margin_};
    width_ = std::max(width_, place.x + margin_);
    height_ = std::max(height_, place.y + margin_);
    // The tilt alone would make the top of a strip the nearest.
    if (elevation == side_elevation) distance += place.y * std::tan(elevation);
  }
  views_.push_back(std::move(view));
}

std::vector<Strip> SolidPicture::strips() const {
  std::vector<Strip> strips;
  for (const View& view : std::span(views_).first(views_.size() - 1))
    strips.push_back({view.left, view.sites.front().layer});
  return strips;
}

double SolidPicture::layer_spacing() const { return layer_height * std::cos(side_elevation); }

void SolidPicture::draw(const Pen& pen) const {
  for (const View& view : views_) {
    if (view.left > 0)
      pen({{view.left, margin_}, {view.left, height_ - margin_}, height_ / 2000, faint_ink});
    draw_view(view, pen);
  }
}

void SolidPicture::draw_view(const View& view, const Pen& pen) const {
  const auto distance_of = [&](std::size_t i) { return view.balls[i].distance; };
  std::vector<std::size_t> order(view.balls.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), distance_of);
  const double nearest = distance_of(order.back());
  const double depth = std::max(distance_of(order.front()) - nearest, 1.0);

  const std::vector<animals::Step> steps = steps_of(solid_.lattice);
  for (const std::size_t i : order) {
    const Ink ink = shade_for((distance_of(i) - nearest) / depth);
    const Point place = view.balls[i].place;
    const auto bond_to = [&](const Site& site) {
      const auto found = std::lower_bound(view.sites.begin(), view.sites.end(), site);
      const std::size_t other = found - view.sites.begin();
      if (found != view.sites.end() && *found == site && distance_of(other) >= distance_of(i))
        pen({place, view.balls[other].place, bond_radius, ink});
    };
    for (const auto& [across, rise] : steps) {
      bond_to({view.sites[i].fibre + across, view.sites[i].layer + rise});
      bond_to({view.sites[i].fibre - across, view.sites[i].layer - rise});
    }
    // In a large picture a rim is thinner than a pixel, and would only bleach it.
    if (height_ < 300) pen({place, place, ball_radius + rim, paper_ink});
    pen({place, place, ball_radius, ink});
  }
}

}  // namespace experiments
