#include "animals/sampling/route.hpp"

#include <algorithm>
#include <utility>

#include "animals/sampling/path_bits.hpp"

namespace animals {
namespace {

constexpr std::uint64_t all_ones = ~std::uint64_t{0};

/// Words to generate at a time: few for a short walk, which would waste the others.
constexpr std::size_t page_size(std::int32_t steps) {
  return (steps <= 300 ? 1 : steps <= 300'000 ? 2 : 4) * word_batch;
}

constexpr std::int64_t steps_in(std::int64_t mark) { return mark & 0xffff; }
constexpr std::int64_t words_in(std::int64_t mark) { return mark >> 16 & 0xffff; }
constexpr std::int64_t depth_in(std::int64_t mark) { return mark >> 32; }

/// Follows the path of a stream, and remembers the last time that it was at its lowest.
class Scanner {
 public:
  Scanner(const Kernels& kernels, Lattice lattice, const Stream& stream, std::int32_t steps,
          const Heartbeat& heartbeat)
      : kernels_(kernels),
        heartbeat_(heartbeat),
        lattice_(lattice),
        stream_(stream),
        page_(page_size(steps)) {
    words_[page_] = all_ones;
    turn_page(0);
  }

  /// The steps up to the last lowest point so far.
  [[nodiscard]] std::int64_t steps_to_trough() const { return trough_steps_; }

  /// Goes on to the end of the stream's step number `goal`, and returns the bits read so far.
  std::int64_t advance(std::int64_t goal) {
    while (!skip_words(goal)) turn_page(goal);
    const std::uint64_t word = words_[at_ + 1];
    const int length = length_with_ones(ends(at_), static_cast<int>(goal - steps_));
    if (depth_ + depth_in(summary_.trough[at_]) >= trough_depth_) {
      const Trough trough = trough_of(word & first_bits(length));
      if (depth_ + trough.depth >= trough_depth_) set_trough(at_, depth_, steps_, trough);
    }
    return 64 * static_cast<std::int64_t>(generated_ - page_ + at_) + length;
  }

 private:
  [[nodiscard]] std::uint64_t ends(std::size_t i) const {
    return step_ends(lattice_, words_[i + 1], words_[i]);
  }

  void set_trough(std::size_t word, std::int64_t depth, std::int64_t steps, Trough trough) {
    trough_depth_ = depth + trough.depth;
    trough_steps_ = steps + count_ones(ends(word) & first_bits(trough.length));
  }

  /// Passes the words of this page that end before step `goal`. True if one of them holds it.
  bool skip_words(std::int64_t goal) {
    const std::int64_t unbeaten = (trough_depth_ - depth_) * mark::depth - 1;
    std::int64_t best = unbeaten;
    std::int64_t here = 0;
    std::size_t i = at_;
    const auto pass = [&] {
      best = std::max(best, here + summary_.trough[i]);
      here += summary_.end[i++];
    };
    if (i == 0 && goal - steps_ > static_cast<std::int64_t>(64 * page_)) {
      while (i < page_) {
#pragma GCC unroll 16
        for (std::size_t k = 0; k < word_batch; ++k) pass();
      }
    } else {
      while (i < page_ && steps_in(here + summary_.end[i]) < goal - steps_) pass();
    }
    if (best != unbeaten) {
      const std::size_t word = at_ + words_in(best);
      const Trough trough = trough_of(words_[word + 1]);
      set_trough(word, depth_ + depth_in(best) - trough.depth, steps_ + steps_in(best), trough);
    }
    at_ = i;
    depth_ += depth_in(here);
    steps_ += steps_in(here);
    return i < page_;
  }

  /// Moves on to the next page that may hold a lowest point, or step `goal`.
  void turn_page(std::int64_t goal) {
    do {
      words_[0] = words_[page_];
      kernels_.generate(stream_, generated_ / 2, {&words_[1], page_});
      generated_ += page_;
      heartbeat_.every(1 << 20, generated_);
    } while (skip_page(goal));
    kernels_.summarise(lattice_, {words_.data(), page_ + 1}, summary_);
    at_ = 0;
  }

  bool skip_page(std::int64_t goal) {
    // An outline allows for a fall of about six a word, so it is of no use lower than this.
    if (trough_depth_ - depth_ < 8 * static_cast<std::int64_t>(page_)) return false;
    const PageOutline page = kernels_.outline(lattice_, {words_.data(), page_ + 1});
    if (depth_ + page.max_depth >= trough_depth_ || steps_ + page.steps >= goal) return false;
    depth_ += page.fall;
    steps_ += page.steps;
    return true;
  }

  const Kernels& kernels_;
  const Heartbeat& heartbeat_;
  Lattice lattice_;
  Stream stream_;
  std::size_t page_;
  std::array<std::uint64_t, max_page + 1> words_;  // the page, after the word before it
  PageSummary summary_;
  std::uint64_t generated_ = 0;
  std::size_t at_ = 0;      // the word of the page that the scan stands in
  std::int64_t depth_ = 0;  // at the start of that word
  std::int64_t steps_ = 0;  // before that word
  std::int64_t trough_depth_ = 0;
  std::int64_t trough_steps_ = 0;
};

/// The first meander of `steps` steps. An attempt that fails is followed by one from where it
/// failed, so the attempt under way is always the one from the last lowest point.
Meander first_meander(const Kernels& kernels, Lattice lattice, const Stream& stream,
                      std::int32_t steps, const Heartbeat& heartbeat) {
  Scanner scanner(kernels, lattice, stream, steps, heartbeat);
  while (true) {
    const std::int64_t start = scanner.steps_to_trough();
    const std::int64_t end = scanner.advance(start + steps);
    if (scanner.steps_to_trough() == start) return {stream, end, steps};
  }
}

/// The meander, possibly empty, that follows the last lowest point of the first `steps` steps.
Meander last_meander(const Kernels& kernels, Lattice lattice, const Stream& stream,
                     std::int32_t steps, const Heartbeat& heartbeat) {
  if (steps == 0) return {};
  Scanner scanner(kernels, lattice, stream, steps, heartbeat);
  const std::int64_t end = scanner.advance(steps);
  return {stream, end, static_cast<std::int32_t>(steps - scanner.steps_to_trough())};
}

}  // namespace

Route find_route(const Kernels& kernels, std::uint64_t seed, const Ensemble& ensemble,
                 std::uint64_t index, const Heartbeat& heartbeat) {
  const Stream stream = stream_of(seed, ensemble, index, Purpose::walk);
  if (ensemble.source == Source::point) {
    return {.source = {},
            .rest = first_meander(kernels, ensemble.lattice, stream, ensemble.size, heartbeat)};
  }
  const Meander rest =
      last_meander(kernels, ensemble.lattice, stream, ensemble.size - 1, heartbeat);
  const Stream other = stream_of(seed, ensemble, index, Purpose::source_walk);
  return {first_meander(kernels, ensemble.lattice, other, ensemble.size - rest.steps, heartbeat),
          rest};
}

BackwardReader::BackwardReader(const Meander& meander)
    : stream_(meander.stream),
      page_size_(std::min(page_size(meander.steps), longest_page)),
      unread_((meander.end + 63) / 64),
      padding_(static_cast<int>(-meander.end & 63)) {
  mask_ = all_ones << padding_;
}

std::span<const std::uint64_t> BackwardReader::next(const Kernels& kernels, Page& page) {
  std::size_t count = 1;
  if (unread_ == 0) {
    page[0] = all_ones;
  } else {
    const std::uint64_t first_block = (std::max(unread_ + 1, page_size_) - page_size_) / 2;
    kernels.generate(stream_, first_block, {page.data(), page_size_});
    count = unread_ - 2 * first_block;
    unread_ -= count;
  }
  page[count - 1] &= std::exchange(mask_, all_ones);
  page[count] = std::exchange(previous_, page[0]);
  return {page.data(), count};
}

}  // namespace animals
