#include "animals/sampling/route.hpp"

#include <algorithm>
#include <utility>

#include "animals/sampling/path_bits.hpp"

namespace animals {
namespace {

constexpr std::uint64_t all_ones = ~std::uint64_t{0};

/// Words to generate at a time: few for a short walk, which would waste the others.
constexpr std::size_t page_size(std::int32_t steps) {
  if (steps <= 80) return word_batch / 2;
  if (steps <= 300) return word_batch;
  return steps <= 300'000 ? 2 * word_batch : 4 * word_batch;
}

constexpr std::int64_t steps_in(std::int64_t mark) { return mark & 0xffff; }
constexpr std::int64_t depth_in(std::int64_t mark) { return mark >> 32; }

/// What the search for one meander works with.
struct RouteSearch {
  const Kernels* kernels = nullptr;
  const Heartbeat* heartbeat = nullptr;
  Lattice lattice = Lattice::square;
  Stream stream;
  std::vector<std::uint64_t>* tape = nullptr;
};

/// Where a goal of so many steps is counted from.
enum class From : std::uint8_t { start, trough };

/// Follows the path of a stream, and remembers its *trough*: the last time that it was at its
/// lowest.
template <From Origin>
class Scanner {
 public:
  Scanner() = default;
  Scanner(const Scanner&) = delete;
  Scanner& operator=(const Scanner&) = delete;

  void start(const RouteSearch& search, std::int32_t steps) {
    search_ = search;
    wanted_ = steps;
    page_ = page_size(steps);
    make_room();
    words_[0] = all_ones;
    generate_page();
  }

  /// The meander from the trough to the goal.
  Meander find() {
    summarise_page();
    while (true) {
      while (!skip_words()) turn_page();
      const std::int64_t end = goal();
      const std::uint64_t word = words_[at_ + 1];
      const int length = length_with_ones(ends(at_), static_cast<int>(end - steps_));
      if (depth_ + depth_in(summary_.trough[at_]) >= trough_depth_) {
        const Trough trough = trough_of(word & first_bits(length));
        if (depth_ + trough.depth >= trough_depth_)
          set_trough(trough.depth, count_ones(ends(at_) & first_bits(trough.length)));
      }
      if (goal() == end) {
        return {search_.stream, 64 * static_cast<std::int64_t>(generated_ - page_ + at_) + length,
                static_cast<std::int32_t>(end - trough_steps_), cut_tape(length)};
      }
    }
  }

 private:
  [[nodiscard]] std::int64_t goal() const {
    return (Origin == From::trough ? trough_steps_ : 0) + wanted_;
  }

  [[nodiscard]] std::uint64_t ends(std::size_t i) const {
    return step_ends(search_.lattice, words_[i + 1], words_[i]);
  }

  void set_trough(std::int64_t depth, std::int64_t steps) {
    trough_depth_ = depth_ + depth;
    trough_steps_ = steps_ + steps;
    page_has_trough_ = true;
  }

  /// Passes the words of this page that end before the goal. True if one of them holds it.
  bool skip_words() {
    const std::int64_t unbeaten = (trough_depth_ - depth_) * mark::depth - 1;
    std::int64_t best = unbeaten;
    std::int64_t here = 0;
    std::int64_t limit = goal() - steps_;
    std::size_t i = at_;
    const auto pass = [&] {
      best = std::max(best, here + summary_.last_trough[i]);
      here += summary_.end[i++];
    };
    if (i == 0 && limit > static_cast<std::int64_t>(64 * page_)) {
      while (i < page_) {
#pragma GCC unroll 16
        for (std::size_t k = 0; k < word_batch; ++k) pass();
      }
    } else {
      while (i < page_ && steps_in(here + summary_.end[i]) < limit) {
        pass();
        if constexpr (Origin == From::trough)
          limit = std::max(limit, (steps_in(best) + wanted_) & (unbeaten - best) >> 63);
      }
    }
    if (best != unbeaten) set_trough(depth_in(best), steps_in(best));
    at_ = i;
    depth_ += depth_in(here);
    steps_ += steps_in(here);
    return i < page_;
  }

  /// Moves on to the next page that may hold a trough, or the goal.
  void turn_page() {
    do {
      leave_page();
      generate_page();
    } while (skip_page());
    summarise_page();
  }

  /// A tape keeps the pages from that of the trough on.
  void leave_page() {
    if (search_.tape == nullptr) {
      words_[0] = words_[page_];
      return;
    }
    if (std::exchange(page_has_trough_, false) && kept_ > 0) {
      std::copy_n(words_ + 1, page_, search_.tape->data() + 1);
      kept_ = 0;
    }
    kept_ += page_;
    make_room();
  }

  void make_room() {
    if (search_.tape == nullptr) return;
    const std::size_t needed = 1 + kept_ + page_ + word_batch;
    if (search_.tape->size() < needed) search_.tape->resize(needed);
    words_ = search_.tape->data() + kept_;
  }

  std::span<const std::uint64_t> cut_tape(int length) {
    if (search_.tape == nullptr) return {};
    words_[at_ + 1] &= first_bits(length);
    words_[at_ + 2] = 0;
    return {search_.tape->data() + 1, kept_ + at_ + 1};
  }

  void generate_page() {
    search_.kernels->generate(search_.stream, generated_ / 2, {words_ + 1, page_});
    generated_ += page_;
    search_.heartbeat->every(1 << 20, generated_);
  }

  void summarise_page() {
    search_.kernels->summarise(search_.lattice, {words_, page_ + 1}, summary_);
    at_ = 0;
  }

  bool skip_page() {
    // An outline allows for a fall of about six a word, so it is of no use lower than this.
    if (trough_depth_ - depth_ < 8 * static_cast<std::int64_t>(page_)) return false;
    const PageOutline page = search_.kernels->outline(search_.lattice, {words_, page_ + 1});
    if (depth_ + page.max_depth >= trough_depth_ || steps_ + page.steps >= goal()) return false;
    depth_ += page.fall;
    steps_ += page.steps;
    return true;
  }

  RouteSearch search_;
  std::int64_t wanted_ = 0;
  std::size_t page_ = 0;
  std::array<std::uint64_t, max_page + 1> own_words_;
  std::uint64_t* words_ = own_words_.data();  // the page, after the word before it
  std::size_t kept_ = 0;                      // words on the tape before the page
  bool page_has_trough_ = false;
  PageSummary summary_;
  std::uint64_t generated_ = 0;
  std::size_t at_ = 0;      // the word of the page that the scan stands in
  std::int64_t depth_ = 0;  // at the start of that word
  std::int64_t steps_ = 0;  // before that word
  std::int64_t trough_depth_ = 0;
  std::int64_t trough_steps_ = 0;
};

/// Sets one meander of each route. `steps_of` gives its goal, and `search_of` its search.
template <From Origin, class Searches, class Steps>
void find_meanders(std::span<Route> routes, Meander Route::*meander, Searches search_of,
                   Steps steps_of) {
  // With all the first pages made at once, their long chains of products overlap.
  PerLane<Scanner<Origin>> scanners;
  for (std::size_t i = 0; i < routes.size(); ++i) {
    if (steps_of(i) > 0) scanners[i].start(search_of(i), steps_of(i));
  }
  for (std::size_t i = 0; i < routes.size(); ++i)
    routes[i].*meander = steps_of(i) > 0 ? scanners[i].find() : Meander{};
}

}  // namespace

void find_routes(const Kernels& kernels, std::uint64_t seed, const Ensemble& ensemble,
                 std::uint64_t first, std::span<Route> routes, Tapes* tapes,
                 const Heartbeat& heartbeat) {
  const auto search_of = [&](Purpose purpose, std::vector<std::uint64_t> Tapes::*tape) {
    return [&, purpose, tape](std::size_t i) {
      return RouteSearch{&kernels, &heartbeat, ensemble.lattice,
                         stream_of(seed, ensemble, first + i, purpose),
                         tapes != nullptr ? &(tapes[i].*tape) : nullptr};
    };
  };
  const auto walks = search_of(Purpose::walk, &Tapes::rest);
  if (ensemble.source == Source::point) {
    // The first meander of the whole size. An attempt that fails is followed by one from where it
    // failed, so the attempt under way is always the one from the trough.
    for (Route& route : routes) route.source = {};
    find_meanders<From::trough>(routes, &Route::rest, walks,
                                [&](std::size_t) { return ensemble.size; });
    return;
  }
  // The meander, possibly empty, that follows the trough of all the steps but one.
  find_meanders<From::start>(routes, &Route::rest, walks,
                             [&](std::size_t) { return ensemble.size - 1; });
  find_meanders<From::trough>(routes, &Route::source,
                              search_of(Purpose::source_walk, &Tapes::source),
                              [&](std::size_t i) { return ensemble.size - routes[i].rest.steps; });
}

Route find_route(const Kernels& kernels, std::uint64_t seed, const Ensemble& ensemble,
                 std::uint64_t index) {
  Route route;
  find_routes(kernels, seed, ensemble, index, {&route, 1}, nullptr, {});
  return route;
}

BackwardReader::BackwardReader(const Meander& meander)
    : stream_(meander.stream),
      kept_(meander.words.data()),
      page_size_(std::min(page_size(meander.steps), longest_page)),
      unread_(kept_ != nullptr ? meander.words.size() : (meander.end + 63) / 64),
      padding_(static_cast<int>(-meander.end & 63)) {
  mask_ = all_ones << padding_;
}

std::span<const std::uint64_t> BackwardReader::next(const Kernels& kernels, Page& page) {
  if (kept_ != nullptr && unread_ > 0) {
    const std::size_t count = std::min(unread_, longest_page);
    unread_ -= count;
    // Sixteen streams that run backwards are too many for the hardware.
    for (std::size_t i = 0; i < std::min(unread_, longest_page); i += 8)
      __builtin_prefetch(kept_ + unread_ - 1 - i);
    if (unread_ == 0) previous_ = kept_[0];
    mask_ = all_ones;
    return {kept_ + unread_, count};
  }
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
