#include "animals/sampling/sampler.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

#include "animals/sampling/lanes.hpp"
#include "animals/sampling/plain_lane.hpp"
#include "animals/sampling/single_lane.hpp"

namespace animals {
namespace {

/// Fewer animals than this are faster one at a time.
constexpr std::size_t min_lanes = 7;

/// The cells of sixteen larger animals would take too much memory at once.
constexpr std::int32_t max_size_with_cells = 1 << 20;

/// Up to this size the words of a route are kept. Beyond it they would not stay in the cache.
constexpr std::int32_t max_size_with_tapes = 1 << 20;

void check_range(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count) {
  if (ensemble.size < 1 || ensemble.size > max_size) {
    throw std::invalid_argument("an animal has from 1 to " + std::to_string(max_size) +
                                " cells, not " + std::to_string(ensemble.size));
  }
  if (first > index_limit || count > index_limit - first) {
    throw std::invalid_argument("sample indices must be below " + std::to_string(index_limit));
  }
}

}  // namespace

struct Sampler::Scratch {
  std::unique_ptr<Lanes> lanes;  // made on first use: that takes longer than one small animal
  SingleLane single_lane;
  PlainLane plain_lane;
  PerLane<Tapes> tapes;
  PerLane<Route> routes;
  std::vector<Cell> cells;
};

struct Sampler::Request {
  std::size_t batch = 1;
  Cell* cells = nullptr;  // unless null, lane i writes its cells from cells + i * stride
  std::size_t stride = 0;
  Watcher* watcher = nullptr;
};

Sampler::Sampler(std::uint64_t seed, const Kernels& kernels, Heartbeat heartbeat)
    : seed_(seed),
      kernels_(kernels),
      heartbeat_(std::move(heartbeat)),
      scratch_(std::make_unique<Scratch>()) {}
Sampler::Sampler(Sampler&&) noexcept = default;
Sampler& Sampler::operator=(Sampler&&) noexcept = default;
Sampler::~Sampler() = default;

template <class Visit>
void Sampler::grow(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
                   const Request& request, const Visit& visit) {
  auto& [lanes, single_lane, plain_lane, tapes, routes, storage] = *scratch_;
  const auto& [batch, cells, stride, watcher] = request;
  for (std::uint64_t done = 0; done < count;) {
    std::size_t used = std::min<std::uint64_t>(batch, count - done);
    if (used < min_lanes) used = 1;
    find_routes(kernels_, seed_, ensemble, first + done, {routes.data(), used},
                ensemble.size <= max_size_with_tapes ? tapes.data() : nullptr, heartbeat_);
    done += used;
    PerLane<std::optional<Extent>> extents;
    if (used == 1) {
      extents[0] = single_lane.grow(kernels_, ensemble, routes[0], cells, heartbeat_, watcher);
    } else {
      if (!lanes) lanes = std::make_unique<Lanes>();
      extents = lanes->grow(kernels_, ensemble, {routes.data(), used}, cells, stride, heartbeat_,
                            watcher);
    }
    for (std::size_t lane = 0; lane < used; ++lane) {
      std::span<Cell> own(cells + lane * stride, cells != nullptr ? ensemble.size : 0);
      if (extents[lane]) [[likely]] {
        visit(*extents[lane], own, lane);
        continue;
      }
      Animal unseen(watcher != nullptr ? ensemble.size : 0);
      if (watcher != nullptr) own = unseen;
      visit(plain_lane.grow(kernels_, ensemble.lattice, routes[lane], own.data(), heartbeat_), own,
            lane);
    }
  }
}

void Sampler::sample(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
                     Detail detail, const Visitor& visit) {
  check_range(ensemble, first, count);
  Request request{.batch = count >= min_lanes ? batch_size(ensemble, detail) : 1};
  if (detail == Detail::cells) {
    // The odd offset keeps the lanes of a power-of-two size out of each other's cache sets.
    request.stride = ensemble.size + 72;
    std::vector<Cell>& storage = scratch_->cells;
    if (storage.size() < request.batch * request.stride) {
      storage = std::vector<Cell>();  // frees the old before taking the new
      storage.resize(request.batch * request.stride);
    }
    request.cells = storage.data();
  }
  grow(ensemble, first, count, request,
       [&](const Extent& extent, Cells cells, std::size_t /*lane*/) { visit(extent, cells); });
}

void Sampler::sample_into(const Ensemble& ensemble, std::uint64_t first, Cell* memory,
                          std::size_t stride, const Visitor& visit) {
  const std::size_t batch = batch_size(ensemble, Detail::cells);
  check_range(ensemble, first, batch);
  grow(ensemble, first, batch, {.batch = batch, .cells = memory, .stride = stride},
       [&](const Extent& extent, Cells cells, std::size_t /*lane*/) { visit(extent, cells); });
}

void Sampler::watch(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
                    std::size_t batch, Watcher& watcher, const LaneVisitor& visit) {
  check_range(ensemble, first, count);
  grow(ensemble, first, count, {.batch = std::min(batch, lane_count), .watcher = &watcher}, visit);
}

Animal Sampler::animal(const Ensemble& ensemble, std::uint64_t index) {
  check_range(ensemble, index, 1);
  Animal animal(ensemble.size);
  fill(ensemble, index, animal);
  return animal;
}

void Sampler::fill(const Ensemble& ensemble, std::uint64_t index, std::span<Cell> cells) {
  check_range(ensemble, index, 1);
  if (std::ssize(cells) != ensemble.size) throw std::invalid_argument("the cells do not fit");
  grow(ensemble, index, 1, {.cells = cells.data()}, [](const Extent&, Cells, std::size_t) {});
}

std::size_t Sampler::batch_size(const Ensemble& ensemble, Detail detail) {
  return detail == Detail::extent || ensemble.size <= max_size_with_cells ? lane_count : 1;
}

std::uint64_t Sampler::memory_needed(const Ensemble& ensemble, Detail detail) {
  const auto size = static_cast<std::uint64_t>(ensemble.size);
  const auto fibres = static_cast<std::uint64_t>(16 * std::sqrt(size));
  const std::uint64_t animals = detail == Detail::extent ? 0 : batch_size(ensemble, detail);
  const std::uint64_t tape = ensemble.size <= max_size_with_tapes ? size : 0;
  const std::uint64_t skyline = fibres * 2 * sizeof(std::int32_t);
  const std::uint64_t cells = animals * size * sizeof(Cell);
  return sizeof(Scratch) + sizeof(Lanes) + lane_count * (skyline + tape) + cells;
}

}  // namespace animals
