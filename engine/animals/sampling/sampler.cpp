#include "animals/sampling/sampler.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

#include "animals/sampling/lanes.hpp"
#include "animals/sampling/solo.hpp"

namespace animals {
namespace {

/// Fewer animals than this are faster one at a time.
constexpr std::size_t min_lanes = 4;

/// The cells of sixteen larger animals would take too much memory at once.
constexpr std::int32_t max_size_with_cells = 1 << 20;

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
  Lanes lanes;
  Solo solo;
  PerLane<Route> routes;
  std::vector<Cell> cells;
};

Sampler::Sampler(std::uint64_t seed, const Kernels& kernels, Heartbeat heartbeat)
    : seed_(seed),
      kernels_(kernels),
      heartbeat_(std::move(heartbeat)),
      scratch_(std::make_unique<Scratch>()) {}
Sampler::Sampler(Sampler&&) noexcept = default;
Sampler& Sampler::operator=(Sampler&&) noexcept = default;
Sampler::~Sampler() = default;

void Sampler::sample(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
                     Detail detail, const Visitor& visit) {
  check_range(ensemble, first, count);
  auto& [lanes, solo, routes, storage] = *scratch_;
  const std::size_t group = count >= min_lanes ? batch_size(ensemble, detail) : 1;
  const std::size_t kept = detail == Detail::cells ? ensemble.size : 0;
  // The odd offset keeps the lanes of a power-of-two size out of each other's cache sets.
  const std::size_t stride = kept > 0 ? kept + 72 : 0;
  if (storage.size() < group * stride) {
    storage = std::vector<Cell>();  // frees the old before taking the new
    storage.resize(group * stride);
  }
  Cell* const cells = kept > 0 ? storage.data() : nullptr;

  for (std::uint64_t done = 0; done < count; done += group) {
    const std::size_t used = std::min<std::uint64_t>(group, count - done);
    for (std::size_t lane = 0; lane < used; ++lane) {
      routes[lane] = find_route(kernels_, seed_, ensemble, first + done + lane, heartbeat_);
    }
    PerLane<std::optional<Extent>> extents;
    if (used >= min_lanes)
      extents = lanes.grow(kernels_, ensemble, {routes.data(), used}, cells, stride, heartbeat_);
    for (std::size_t lane = 0; lane < used; ++lane) {
      Cell* const own = cells + lane * stride;
      visit(extents[lane] ? *extents[lane]
                          : solo.grow(kernels_, ensemble.lattice, routes[lane], own, heartbeat_),
            {own, kept});
    }
  }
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
  const Route route = find_route(kernels_, seed_, ensemble, index, heartbeat_);
  scratch_->solo.grow(kernels_, ensemble.lattice, route, cells.data(), heartbeat_);
}

std::size_t Sampler::batch_size(const Ensemble& ensemble, Detail detail) {
  return detail == Detail::extent || ensemble.size <= max_size_with_cells ? lane_count : 1;
}

std::uint64_t Sampler::memory_needed(const Ensemble& ensemble, Detail detail) {
  const auto size = static_cast<std::uint64_t>(ensemble.size);
  const auto fibres = static_cast<std::uint64_t>(16 * std::sqrt(size));
  const std::uint64_t animals = detail == Detail::extent ? 0 : batch_size(ensemble, detail);
  return sizeof(Scratch) + lane_count * fibres * 2 * sizeof(std::int32_t) +
         animals * size * sizeof(Cell);
}

}  // namespace animals
