// The fast sampler: exactly uniform directed animals, each a function of (seed, ensemble, index).
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

#include "animals/animal.hpp"
#include "animals/sampling/heartbeat.hpp"
#include "animals/sampling/kernels.hpp"
#include "animals/sampling/watcher.hpp"

namespace animals {

/// Names the map from (seed, ensemble, index) to animals. Another map must take another name.
inline constexpr std::string_view sampler_name = "meander-philox";

/// Holds scratch memory, so each thread needs its own.
class Sampler {
 public:
  /// The cells are empty under Detail::extent, and valid only during the call.
  using Visitor = std::function<void(const Extent&, Cells)>;
  using LaneVisitor = std::function<void(const Extent&, Cells, std::size_t lane)>;

  explicit Sampler(std::uint64_t seed, const Kernels& kernels = available_kernels().front(),
                   Heartbeat heartbeat = {});
  Sampler(Sampler&&) noexcept;
  Sampler& operator=(Sampler&&) noexcept;
  ~Sampler();

  /// Visits `count` samples in order, from number `first`.
  /// Throws std::invalid_argument if the size or an index is out of range.
  void sample(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count, Detail detail,
              const Visitor& visit);

  /// The same with Detail::cells, for exactly one batch. Animal i grows in `memory`, from i times
  /// the `stride` on.
  void sample_into(const Ensemble& ensemble, std::uint64_t first, Cell* memory, std::size_t stride,
                   const Visitor& visit);

  /// As `sample`, but `watcher` sees the cells, of at most `batch` animals at a time. Each is then
  /// visited with its lane and no cells, or else, very rarely, with all its cells.
  void watch(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count, std::size_t batch,
             Watcher& watcher, const LaneVisitor& visit);

  /// One sample, its cells in the order of dropping.
  Animal animal(const Ensemble& ensemble, std::uint64_t index);
  /// The same, into memory of the ensemble's size.
  void fill(const Ensemble& ensemble, std::uint64_t index, std::span<Cell> cells);

  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] const Kernels& kernels() const { return kernels_; }
  [[nodiscard]] const Heartbeat& heartbeat() const { return heartbeat_; }

  /// How many animals grow at once: runs of samples are fastest in multiples of this.
  static std::size_t batch_size(const Ensemble& ensemble, Detail detail);

  /// A generous estimate of the bytes that sampling takes.
  static std::uint64_t memory_needed(const Ensemble& ensemble, Detail detail);

 private:
  struct Scratch;
  struct Request;

  template <class Visit>
  void grow(const Ensemble& ensemble, std::uint64_t first, std::uint64_t count,
            const Request& request, const Visit& visit);

  std::uint64_t seed_;
  Kernels kernels_;
  Heartbeat heartbeat_;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace animals
