#include "animals/sampling/lanes.hpp"

#include <algorithm>

namespace animals {
namespace {

/// The positions of a lane with nothing to do: it stays where it is.
constexpr std::array<std::uint8_t, tile_steps + 1> idle{};

/// Tiles between two checks that the skyline is wide enough.
constexpr std::size_t tiles_per_check = 8;

std::int32_t farthest_fibre(const Walkers& walkers) {
  return std::max(-std::ranges::min(walkers.min_x), std::ranges::max(walkers.max_x));
}

/// Returns the height of each lane's animal, and removes it.
PerLane<std::int32_t> clear(const Kernels& kernels, const Walkers& walkers, Skyline& skyline) {
  if (kernels.clear != nullptr) return kernels.clear(walkers, skyline.slots());
  PerLane<std::int32_t> heights;
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    heights[lane] = skyline.clear(lane, walkers.min_x[lane], walkers.max_x[lane]);
  return heights;
}

}  // namespace

PerLane<std::optional<Extent>> Lanes::grow(const Kernels& kernels, const Ensemble& ensemble,
                                           std::span<const Route> routes, Cell* cells,
                                           std::size_t stride, const Heartbeat& heartbeat,
                                           Watcher* watcher) {
  skyline_.begin();
  Walkers walkers;
  const auto find_origins = [&] {
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      walkers.origin[lane] = skyline_.origin(lane);
  };
  find_origins();
  Landing landing;
  Tile tile{.stride = stride};
  if (watcher != nullptr) {
    tile.landing = &landing;
    tile.is_brief = watcher->is_brief();
    watcher->begin(routes.size());
  }
  tile.positions.fill(idle.data());
  for (std::size_t lane = 0; lane < routes.size(); ++lane) {
    decoders_[lane].open(routes[lane]);
    walkers.source_steps[lane] = routes[lane].source.steps - 1;
    skyline_.top(lane, 0) = 0;
    if (cells != nullptr) cells[lane * stride] = {0, 0};
  }

  const std::size_t steps = ensemble.size - 1;
  for (std::size_t done = 0; done < steps; done += tile_steps) {
    if (done % (tiles_per_check * tile_steps) == 0) {
      heartbeat.every(1 << 17, done);
      // A step widens an animal by two fibres at most.
      skyline_.cover(farthest_fibre(walkers) + Kernels::overreach +
                     static_cast<std::int32_t>(2 * tiles_per_check * tile_steps));
      find_origins();
    }
    for (std::size_t lane = 0; lane < routes.size(); ++lane) {
      const std::uint8_t* const positions = decoders_[lane].next_tile(kernels, ensemble.lattice);
      tile.positions[lane] = positions != nullptr ? positions : idle.data();
    }
    tile.steps = std::min(tile_steps, steps - done);
    if (cells != nullptr) tile.cells = cells + 1 + done;
    kernels.drop(tile, walkers, skyline_.slots());
    if (watcher != nullptr) watcher->see({kernels, routes.size(), tile.steps, landing, walkers});
  }

  const PerLane<std::int32_t> heights = clear(kernels, walkers, skyline_);
  PerLane<std::optional<Extent>> extents;
  for (std::size_t lane = 0; lane < routes.size(); ++lane) {
    if (decoders_[lane].overflowed()) continue;
    extents[lane] = {walkers.min_x[lane], walkers.max_x[lane], heights[lane],
                     walkers.new_sources[lane] + 1};
  }
  skyline_.end();
  return extents;
}

}  // namespace animals
