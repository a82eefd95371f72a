// No cell stands on nothing, so going up from row to row, gaps between cells merge and close but
// never split. The area of a gap is therefore its own length plus the areas of the gaps beneath
// it, and those are a difference of running totals along the row below. No union-find is needed.
#include "animals/shape/holes.hpp"

#include <bit>

#include "animals/shape/falling_contacts.hpp"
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

  using Row = GapTotals<Area>;

  struct Cursor {
    Row* rows;
    std::int32_t* ends;  // by row, 1 more than the layer of the last cell
    std::int64_t* end;   // of the areas

    void add(FallenCell cell) {
      Row* const row = rows + cell.row;
      const std::int32_t y = cell.y;
      // On the square lattice a gap is shut when the site above its right end is occupied. On the
      // triangular one, gaps are shut when the row above runs on over them.
      const bool is_shut = On == Lattice::square ? ends[cell.row + 1] > y : ends[cell.row] == y;
      ends[cell.row] = y + 1;
      if (HasBays && y == 0) [[unlikely]] {
        *row = {outside, 1};
        return;
      }
      const Area reached = row[-1].open + y;
      const Area gap = reached - row->next;
      const Area shut = gap & -static_cast<Area>(is_shut);
      *row = {row->open + gap - shut, reached + 1};
      *end = static_cast<std::int64_t>(shut);
      end += shut - 1 < outside - 1 ? 1 : 0;
    }
  };

  Window<Row>& rows() { return rows_; }

  Cursor open(const Reach& reach, std::size_t cells) {
    if (areas_.size() < count_ + cells) areas_.resize(count_ + cells);
    return {cover_rows(rows_, reach), cover_rows(ends_, reach), areas_.data() + count_};
  }
  void close(const Cursor& cursor) { count_ = cursor.end - areas_.data(); }
  void clear() {
    rows_.clear();
    ends_.clear();
    count_ = 0;
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  /// Those found since the last call.
  std::span<const std::int64_t> take_areas() { return {areas_.data(), std::exchange(count_, 0)}; }

 private:
  Window<Row> rows_;
  Window<std::int32_t> ends_;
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
  void add(std::int64_t area) { census_.add({&area, 1}); }
  void report(const Extent& /*extent*/, PassResults& results) {
    census_.add(Sweep::take_areas());
    std::swap(results.hole_census, census_);
  }

 private:
  HoleCensus census_;
};

/// Uses Kernels::shut_gaps when it can. On the square lattice that needs each cell's neighbour to
/// the west, so this reports the contacts too.
template <Lattice On>
class HolesInLanes final : public LanePass {
 public:
  void begin(std::size_t lanes) override {
    begin_all(sweeps_, lanes);
    rows_.clear();
    if (is_square) pairs_.begin(lanes);
  }

  void see(const CellBatch& batch) override {
    if (is_square) pairs_.see(batch, &has_west_);
    if (!fills_vectors(batch)) return feed_all(sweeps_, batch);
    const auto& rows = rows_.cover(
        batch, [&](std::size_t i) -> auto& { return sweeps_[i].rows(); });
    batch.kernels.shut_gaps(batch.landing, batch.steps,
                            is_square ? has_west_ : batch.landing.south_west, rows, holes_);
    for (std::size_t i = 0; i < holes_.count; ++i) {
      for (std::uint32_t lanes = holes_.lanes[i]; lanes != 0; lanes &= lanes - 1) {
        const int lane = std::countr_zero(lanes);
        sweeps_[lane].add(static_cast<std::int64_t>(holes_.areas[i][lane]));
      }
    }
  }

  void report(std::size_t lane, const Extent& extent, PassResults& results) override {
    sweeps_[lane].report(extent, results);
    if (is_square) pairs_.report(lane, extent, results);
  }

 private:
  static constexpr bool is_square = On == Lattice::square;

  alignas(64) Landing::Table has_west_;
  ShutHoles holes_;
  PairsInLanes pairs_;
  PerLane<CensusSweep<HoleSweep<On, false>>> sweeps_;
  RowOrigins<GapTotals<std::uint64_t>> rows_;
};

using SweepWithBays = HoleSweep<Lattice::triangular, true>;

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
  const auto find = [&](auto sweep) {
    feed(sweep, cells, reach_of(extent));
    const auto found = sweep.take_areas();
    areas.assign(found.begin(), found.end());
  };
  if (lattice == Lattice::square) return find(HoleSweep<Lattice::square, false>());
  if (extent.source_size == 1) return find(HoleSweep<Lattice::triangular, false>());
  find(SweepWithBays());
}

std::unique_ptr<LanePass> watch_holes(Lattice lattice, Source source) {
  if (lattice == Lattice::square) return std::make_unique<HolesInLanes<Lattice::square>>();
  if (source == Source::point) return std::make_unique<HolesInLanes<Lattice::triangular>>();
  return in_lanes<CensusSweep<SweepWithBays>>();
}

}  // namespace animals
