#include "animals/observables/chain_view.hpp"

#include <algorithm>

#include "animals/pyramids/chain.hpp"

namespace animals {

StateDetail state_detail_for(std::span<const Observable* const> observables) {
  StateDetail detail = StateDetail::shape;
  for (const Observable* observable : observables) {
    if (observable->scope == Scope::tracked) continue;
    if (observable == &keep_coordinates) return StateDetail::dropped;
    const bool takes_any_order =
        observable->scope == Scope::space || observable->from_point == Detail::extent;
    detail = std::max(detail, takes_any_order ? StateDetail::cells : StateDetail::sorted);
  }
  return detail;
}

Anatomy& ChainView::of(Pyramid& pyramid, LayeredLattice lattice, StateDetail detail) {
  const auto [height, across, along] = pyramid.shape();
  if (detail == StateDetail::shape) sites_.clear();
  if (detail >= StateDetail::cells) sites_ = pyramid.sites();
  if (detail >= StateDetail::sorted) std::sort(sites_.begin(), sites_.end());

  if (const auto plane = plane_lattice(lattice); plane && detail >= StateDetail::cells) {
    cells_.resize(sites_.size());
    std::ranges::transform(sites_, cells_.begin(), [](const Site& site) {
      return Cell{site.fibre.x, site.layer};
    });
    if (detail == StateDetail::dropped) cells_ = as_plane_animal(*plane, sites_);
    anatomy_.reset(*plane, extent_of(cells_), cells_);
  } else {
    anatomy_.reset(lattice, static_cast<std::int32_t>(pyramid.size()),
                   static_cast<std::int32_t>(height), coordinates_of<Site>(sites_));
  }
  anatomy_.set_spread({across, along});
  return anatomy_;
}

}  // namespace animals
