// The first half of the fast sampler: finding, in a sample's random stream, the steps of its walk.
//
// A step is a run of k zeros and then a one, and has the value k - 1. A *meander* is a stretch of
// steps whose sums are all positive. Read backwards, a meander of n steps gives the fibres of a
// uniform pyramid of n cells. docs/method.md has the proof.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "animals/random/stream.hpp"
#include "animals/sampling/heartbeat.hpp"
#include "animals/sampling/kernels.hpp"

namespace animals {

struct Meander {
  Stream stream;
  std::int64_t end = 0;  ///< the number of bits of the stream up to its last step
  std::int32_t steps = 0;
  /// If they were kept: the words that hold it, with the later bits cleared, and zeros after them.
  std::span<const std::uint64_t> words{};
};

/// An animal is the half-pyramids of `source`, based two fibres apart in layer 0, and then those
/// of `rest`, each one fibre further right. A point source has only `rest`.
struct Route {
  Meander source;
  Meander rest;
};

/// Room for the words of a route, which then need not be generated again to be read.
struct Tapes {
  std::vector<std::uint64_t> source;
  std::vector<std::uint64_t> rest;
};

/// The route of one sample. Time is linear in the size on average, and memory is constant.
Route find_route(const Kernels& kernels, std::uint64_t seed, const Ensemble& ensemble,
                 std::uint64_t index);

/// The routes of up to lane_count samples from `first`. Unless `tapes` is null, each has its own
/// there, and is valid for as long as those are left alone.
void find_routes(const Kernels& kernels, std::uint64_t seed, const Ensemble& ensemble,
                 std::uint64_t first, std::span<Route> routes, Tapes* tapes,
                 const Heartbeat& heartbeat);

/// Reads a stream backwards from the end of a meander, a page at a time.
class BackwardReader {
 public:
  static constexpr std::size_t longest_page = 2 * word_batch;
  using Page = std::array<std::uint64_t, longest_page + word_batch>;

  BackwardReader() = default;
  explicit BackwardReader(const Meander& meander);

  /// The zeros that the first word shows, in place of later bits, below the meander's last 1.
  [[nodiscard]] int padding() const { return padding_; }

  /// The next words, to be read from last to first. The word read before them follows them, in
  /// `page` or among the meander's own words. Before its start, a stream is all ones.
  std::span<const std::uint64_t> next(const Kernels& kernels, Page& page);

 private:
  Stream stream_;
  const std::uint64_t* kept_ = nullptr;
  std::size_t page_size_ = 0;
  std::uint64_t unread_ = 0;
  std::uint64_t previous_ = 0;
  std::uint64_t mask_ = 0;  // for the next word
  int padding_ = 0;
};

}  // namespace animals
