// No cell stands on nothing, so going up from row to row, gaps between cells merge and close but
// never split. The area of a gap is therefore its own length plus the areas of the gaps beneath
// it, and those are a difference of running totals along the row below. No union-find is needed.
#include "animals/shape/holes.hpp"

#include "animals/shape/sweep.hpp"
#include "animals/statistics/size_bins.hpp"

namespace animals {
namespace {

/// With `HasBays`, the space between two source cells opens downwards, and the high half of an
/// area counts such bays. The space left of any other row gets an arbitrary area, which only ever
/// cancels.
template <Lattice On, bool HasBays>
class HoleSweep {
 public:
  using Area = std::conditional_t<HasBays, __uint128_t, std::uint64_t>;
  /// The area of the space left of a source cell, or 0 if no gap can reach it.
  static constexpr auto outside = static_cast<Area>(__uint128_t{1} << 64);

  struct Row {
    std::int64_t layer = -2;  // of its last cell
    Area open = 0;            // the area of the open gaps left of that cell
    Area counted = 0;         // the layer, plus the row below's `open`, as they were at that cell
  };

  struct Cursor {
    Row* rows;
    std::int64_t* end;  // of the areas

    void add(FallenCell cell) {
      Row* const row = rows + cell.row;
      const std::int64_t y = cell.y;
      if (y == 0) [[unlikely]] {
        *row = {0, outside, 0};
        return;
      }
      const Area reached = row[-1].open + y;
      const Area gap = reached - row->counted - 1;
      // On the square lattice a gap is shut when the site above its right end is occupied. On the
      // triangular one, gaps are shut when the row above runs on over them.
      const bool is_shut = On == Lattice::square ? row[1].layer == y : row->layer == y - 1;
      const Area shut = gap & -static_cast<Area>(is_shut);
      *row = {y, row->open + gap - shut, reached};
      *end = static_cast<std::int64_t>(shut);
      end += shut - 1 < outside - 1 ? 1 : 0;
    }
  };

  Cursor open(const Reach& reach, std::size_t cells) {
    if (areas_.size() < count_ + cells) areas_.resize(count_ + cells);
    return {cover_rows(rows_, reach), areas_.data() + count_};
  }
  void close(const Cursor& cursor) { count_ = cursor.end - areas_.data(); }
  void clear() {
    rows_.clear();
    count_ = 0;
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  /// Those found since the last call.
  std::span<const std::int64_t> take_areas() { return {areas_.data(), std::exchange(count_, 0)}; }

 private:
  Window<Row> rows_;
  std::vector<std::int64_t> areas_;
  std::size_t count_ = 0;
};

/// Counts the areas of a sweep as they come.
template <class Sweep>
class CensusSweep : public Sweep {
 public:
  void close(const typename Sweep::Cursor& cursor) {
    Sweep::close(cursor);
    if (Sweep::count() >= tile_steps) census_.add(Sweep::take_areas());
  }
  void clear() {
    Sweep::clear();
    census_.clear();
  }
  void report(const Extent& /*extent*/, Findings& findings) {
    census_.add(Sweep::take_areas());
    std::swap(findings.hole_census, census_);
  }

 private:
  HoleCensus census_;
};

/// Calls `use` with an empty sweep of the right type.
template <class Use>
auto with_hole_sweep(Lattice lattice, Source source, Use use) {
  if (lattice == Lattice::square) return use(HoleSweep<Lattice::square, false>());
  if (source == Source::point) return use(HoleSweep<Lattice::triangular, false>());
  return use(HoleSweep<Lattice::triangular, true>());
}

}  // namespace

void HoleCensus::add(std::span<const std::int64_t> areas) {
  for (const std::int64_t one : areas) {
    area += one;
    largest = std::max(largest, one);
  }
  count_sizes(areas, by_size);
}

void HoleCensus::clear() {
  area = largest = 0;
  by_size.clear();
}

void find_holes(Lattice lattice, const Extent& extent, Cells cells,
                std::vector<std::int64_t>& areas) {
  const Source source = extent.source_size == 1 ? Source::point : Source::compact;
  with_hole_sweep(lattice, source, [&](auto sweep) {
    feed(sweep, cells, reach_of(extent));
    const auto found = sweep.take_areas();
    areas.assign(found.begin(), found.end());
  });
}

std::unique_ptr<LanePass> watch_holes(Lattice lattice, Source source) {
  return with_hole_sweep(lattice, source,
                         [](auto sweep) { return in_lanes<CensusSweep<decltype(sweep)>>(); });
}

}  // namespace animals
