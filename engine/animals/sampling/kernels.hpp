// The parts of the fast sampler that use vector instructions. Every set of kernels computes the
// same values; the portable set is plain C++, and is the definition of the others.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "animals/animal.hpp"
#include "animals/random/stream.hpp"

namespace animals {

/// Words are generated a page at a time. A page is half a batch, or one, two or four.
inline constexpr std::size_t word_batch = 16;
inline constexpr std::size_t max_page = 4 * word_batch;

/// A place on a path, packed so that one addition moves on and one maximum finds the last of the
/// deepest: how far down it is, then how many words and steps lie before it.
namespace mark {
inline constexpr std::int64_t step = 1;
inline constexpr std::int64_t word = step << 16;
inline constexpr std::int64_t depth = word << 16;
}  // namespace mark

/// Each word of a page as a piece of path, read from its highest bit: a 0 goes up, and a 1 goes
/// down and ends a step.
struct alignas(64) PageSummary {
  std::array<std::int64_t, max_page> end;     ///< the mark of its end, from its start
  std::array<std::int64_t, max_page> trough;  ///< the depth alone of its lowest point after that
  /// The mark of the last such point, from the word's start, with no word counted.
  std::array<std::int64_t, max_page> last_trough;
};

/// A whole page at a glance, for when the path is too high for the details to matter.
struct PageOutline {
  std::int64_t fall = 0;
  std::int64_t steps = 0;
  std::int64_t max_depth = 0;  ///< a bound: the falls of the words that fall, and 32 within a word
};

/// The bits that end a step. The square lattice has no step 0, and so passes over the last 1 of
/// every 101.
constexpr std::uint64_t step_ends(Lattice lattice, std::uint64_t word, std::uint64_t previous) {
  if (lattice == Lattice::triangular) return word;
  const std::uint64_t one_before = word >> 1 | previous << 63;
  const std::uint64_t two_before = word >> 2 | previous << 62;
  return word & (one_before | ~two_before);
}

/// This many animals grow side by side, since one alone leaves the processor waiting on its loads.
inline constexpr std::size_t lane_count = 16;
inline constexpr std::size_t tile_steps = 64;

template <class T>
using PerLane = std::array<T, lane_count>;

/// The positions of a walk as they are decoded: modulo 256, and before any jump is cut short.
struct Trail {
  std::uint8_t* end = nullptr;
  std::uint8_t position = 0;
};

/// Where the walks stand.
struct alignas(64) Walkers {
  PerLane<std::int32_t> x{};
  PerLane<std::int32_t> row{};  ///< of the last cell
  PerLane<std::int32_t> min_x{};
  PerLane<std::int32_t> max_x{};
  PerLane<std::int32_t> source_steps{};  ///< while positive, a new maximum is a new source cell
  PerLane<std::int32_t> new_sources{};
  PerLane<std::int32_t> origin{};  ///< the slot of the skyline that holds fibre 0
};

/// Where the cells of a tile fell, by step and lane. A cell's row is (y - x) / 2. A *brief* landing
/// may lack `y` and `row_ahead`.
struct alignas(64) Landing {
  static constexpr std::size_t capacity = tile_steps * lane_count;

  class Table {
   public:
    std::int32_t* operator[](std::size_t k) { return &values_[k * lane_count]; }
    const std::int32_t* operator[](std::size_t k) const { return &values_[k * lane_count]; }

   private:
    std::array<std::int32_t, capacity> values_;
  };

  Table y;
  Table row;
  /// All ones if the cell has a parent to the south-west or is in the source, and otherwise 0.
  Table south_west;
  /// Its row, plus 1 if it has a parent to the south-east. That parent is always the cell before.
  Table row_ahead;
  PerLane<std::int32_t> highest_row{};  ///< of all tiles so far
  Table slot;                           ///< its x, plus its lane's `origin`
  PerLane<std::int32_t> origin{};

  /// For a cell on fibre x, given the two rows of which it takes the higher (skyline.hpp).
  void record(std::size_t k, std::size_t lane, std::int32_t x, std::int32_t step,
              std::int32_t on_previous, std::int32_t on_left) {
    const std::int32_t own = std::max(on_previous, on_left);
    slot[k][lane] = x;
    y[k][lane] = 2 * own + x;
    row[k][lane] = own;
    south_west[k][lane] = -static_cast<std::int32_t>(on_left >= on_previous);
    row_ahead[k][lane] = std::max(on_previous - (step >> 31), on_left);
  }
};

/// The sums of one coordinate, and of its square, over some steps of each lane.
struct alignas(64) PowerSums {
  PerLane<std::int64_t> first{};
  PerLane<std::uint64_t> second{};
};

/// The fibres on which the cells of a tile fell.
struct alignas(64) FibreRanges {
  PerLane<std::int32_t> min_x;
  PerLane<std::int32_t> max_x;
};

/// Added to a fibre, this leaves it above 2, so that 0 can stand for none.
inline constexpr std::int32_t far_right = 1 << 30;

/// Counts of the cells that have a neighbour to the west, at (x - 2, y).
struct alignas(64) Pairs {
  PerLane<std::int32_t> all{};
  PerLane<std::int32_t> bridges{};  ///< those with an empty site between and beneath the two
};

/// What a row must remember to find the areas of holes. shape/holes.cpp has the method.
template <class Area>
struct GapTotals {
  Area open = 0;  ///< the area of the open gaps left of the row's last cell
  Area next = 0;  ///< 1 more than that cell's layer, plus the row below's `open` at that cell
};

/// The holes that one tile shut. Each step at which some lane shut one has an entry.
struct alignas(64) ShutHoles {
  std::array<PerLane<std::uint64_t>, tile_steps> areas;
  std::array<std::uint32_t, tile_steps> lanes;  ///< a bit for each area that is not 0
  std::size_t count = 0;
};

/// The next cells of every lane.
struct Tile {
  /// A lane's steps are the differences between these bytes, of which tile_steps + 1 are readable.
  PerLane<const std::uint8_t*> positions{};
  std::size_t steps = 0;
  Cell* cells = nullptr;  ///< unless null, lane i writes its cells from cells + i * stride
  std::size_t stride = 0;
  Landing* landing = nullptr;  ///< filled in, unless null
  bool is_brief = false;       ///< whether a brief landing will do
};

struct Kernels {
  std::string_view name;
  /// As animals::generate, for a whole number of half batches.
  void (*generate)(const Stream& stream, std::uint64_t first_block, std::span<std::uint64_t> words);
  /// Summarises all of `words` but the first, which is only the context of the second.
  void (*summarise)(Lattice lattice, std::span<const std::uint64_t> words, PageSummary& summary);
  /// Of the same words, at a third of the cost.
  PageOutline (*outline)(Lattice lattice, std::span<const std::uint64_t> words);
  /// Reads `words` backwards, lowest bit first, and adds each cell to the trail, at one less than
  /// the position at which the walk finds it. The last word is only context, and a batch beyond
  /// it is readable. May write 64 bytes past the trail. Returns false if a word was all zeros.
  bool (*decode)(Lattice lattice, std::span<const std::uint64_t> words, Trail& trail);
  /// Moves every walker, cutting short each jump past its maximum, and drops a cell at each step.
  /// `skyline` is Skyline::slots().
  void (*drop)(const Tile& tile, Walkers& walkers, std::int32_t* skyline);
  /// Of x and of y, over the steps from `first` to before `end`, modulo 2^64.
  std::array<PowerSums, 2> (*sum_powers)(const Landing& landing, std::size_t first,
                                         std::size_t end) = nullptr;

  // The rest speed up the sweeps of shape/, which define them, and do without where they are null.
  // The first two need only a brief landing.

  FibreRanges (*find_fibres)(const Landing& landing, std::size_t steps) = nullptr;
  /// `ends` has, for each lane and row, the fibre of the last cell plus `far_right`. Unless
  /// `has_west` is null, it gets all ones for each cell that is counted, and otherwise 0.
  void (*count_pairs)(const Landing& landing, std::size_t steps, const PerLane<std::int32_t*>& ends,
                      Pairs& pairs, Landing::Table* has_west) = nullptr;
  /// `shuts` has all ones for a cell that shuts the gap before it in its row, and otherwise 0.
  void (*shut_gaps)(const Landing& landing, std::size_t steps, const Landing::Table& shuts,
                    const PerLane<GapTotals<std::uint64_t>*>& rows, ShutHoles& holes) = nullptr;

  /// Skyline::clear for every lane, or null. It may also clear up to `overreach` fibres to the
  /// right.
  PerLane<std::int32_t> (*clear)(const Walkers& walkers, std::int32_t* skyline) = nullptr;
  static constexpr std::int32_t overreach = 8;
};

Kernels portable_kernels();

/// The sets that this processor can run: the widest first, the portable one last.
std::vector<Kernels> available_kernels();

}  // namespace animals
