// The components, from the parents that each cell finds as it falls. find_components is the plain
// twin. A cell's parents are the top of the fibre to its left and the cell before it, so a label
// for each fibre is all that must be kept.
#include "animals/shape/label_sets.hpp"
#include "animals/shape/sweep.hpp"

namespace animals {
namespace {

/// One number for a site, which grows by `north_west` with a step that way.
constexpr std::int64_t site_of(FallenCell cell) {
  return cell.row * (std::int64_t{1} << 32) + cell.x();
}
constexpr std::int64_t north_west = site_of({.y = 1, .row = 1});

/// Source cell i has the label i + 1. A fibre with the label 0 is empty.
template <bool CountsCells>
class LabelSweep {
 public:
  static constexpr bool is_brief = true;

  struct Cursor {
    std::int32_t* tops;
    std::int32_t previous;  // the last cell's label
    std::int64_t shoulder;  // the site north-west of it
    std::int64_t* sizes;
    LabelSets* sets;

    void add(FallenCell cell) {
      std::int32_t* const top = tops + cell.x();
      const std::int32_t change = (top[-1] ^ previous) & cell.south_west;
      if ((change & -static_cast<std::int32_t>(site_of(cell) == shoulder)) != 0) [[unlikely]] {
        previous = sets->join(top[-1], previous);
      } else {
        previous ^= change;
      }
      *top = previous;
      shoulder = site_of(cell) + north_west;
      if constexpr (CountsCells) ++sizes[previous];
    }
  };

  Cursor open(const Reach& reach, std::size_t /*cells*/) {
    std::int32_t* const tops = tops_.cover(reach.min_x - 1, reach.max_x);
    // A source cell takes its label from the fibre to its left, which is still empty.
    for (; sets_.size() <= reach.source_size; sets_.add()) {
      tops[2 * sets_.size() - 3] = sets_.size();
      if constexpr (CountsCells) sizes_.push_back(0);
    }
    return {tops, previous_, shoulder_, sizes_.data(), &sets_};
  }

  void close(const Cursor& cursor) {
    previous_ = cursor.previous;
    shoulder_ = cursor.shoulder;
    safe_from_ = safe_to_ = static_cast<std::int32_t>(shoulder_ - north_west);
  }

  /// Most cells fall where all the fibres belong to one component, and change no label. This takes
  /// so many without looking at them, if they did. They fell from `min_x` to `max_x`.
  bool skip(const Reach& reach, std::size_t cells, std::int32_t min_x, std::int32_t max_x,
            FallenCell last) {
    const bool is_safe = std::min(min_x - 1 - safe_from_, safe_to_ - max_x) >= 0;
    if (reach.source_size >= sets_.size() || (!is_safe && !widen_safe(min_x - 1, max_x)))
      return false;
    if constexpr (CountsCells) sizes_[previous_] += static_cast<std::int64_t>(cells);
    shoulder_ = site_of(last) + north_west;
    return true;
  }

  void clear() {
    tops_.clear();
    sets_.clear();
    sets_.add();
    sizes_.assign(1, 0);
    previous_ = 0;
    shoulder_ = north_west;
  }

  void report(const Extent& /*extent*/, PassResults& results) {
    results.component_count = sets_.count() - 1;
    if constexpr (CountsCells) sets_.gather(results.component_sizes = sizes_);
  }

 private:
  /// True if it gets as far as these fibres. It tries for some more, to be called less often.
  [[gnu::noinline]] bool widen_safe(std::int32_t from, std::int32_t to) {
    constexpr std::int32_t more = 24;
    std::int32_t* const tops = tops_.cover(std::min(from - more, 0), std::max(to + more, 0));
    previous_ = sets_.leader(previous_);
    const std::int32_t label = previous_;
    const auto takes = [&](std::int32_t& top) {
      if (top != label && top != 0 && sets_.leader(top) != label) return false;
      top = label;
      return true;
    };
    if (safe_from_ > from) {
      while (safe_from_ > from - more && takes(tops[safe_from_ - 1])) --safe_from_;
      if (safe_from_ > from) return false;
    }
    if (safe_to_ < to) {
      while (safe_to_ < to + more && takes(tops[safe_to_ + 1])) ++safe_to_;
    }
    return safe_to_ >= to;
  }

  Window<std::int32_t> tops_;
  LabelSets sets_;
  std::vector<std::int64_t> sizes_;  // by label
  std::int32_t previous_ = 0;
  std::int64_t shoulder_ = north_west;
  // These fibres, and those between, are labelled with the last cell's component.
  std::int32_t safe_from_ = 0;
  std::int32_t safe_to_ = 0;
};

template <bool CountsCells>
class LabelsInLanes final : public LanePass {
 public:
  void begin(std::size_t lanes) override { begin_all(sweeps_, lanes); }
  [[nodiscard]] bool is_brief() const override { return true; }

  void see(const CellBatch& batch) override {
    if (batch.kernels.find_fibres == nullptr) return feed_all(sweeps_, batch);
    if (batch.is_alone()) return see_alone(batch);
    const Landing& landing = batch.landing;
    const auto [min_x, max_x] = batch.kernels.find_fibres(landing, batch.steps);
    PerLane<std::size_t> unsafe;
    std::size_t count = 0;
    for (std::size_t lane = 0; lane < batch.lanes; ++lane) {
      const FallenCell last = brief_cell_at(landing, batch.steps - 1, lane, landing.origin[lane]);
      if (!sweeps_[lane].skip(batch.reach(lane), batch.steps, min_x[lane], max_x[lane], last))
        unsafe[count++] = lane;
    }
    for (std::size_t i = 1; i < count; i += 2)
      feed_lanes<0, 1>(sweeps_, batch, unsafe[i - 1], unsafe[i] - unsafe[i - 1]);
    if (count % 2 != 0) feed_lanes<0>(sweeps_, batch, unsafe[count - 1]);
  }

  void report(std::size_t lane, const Extent& extent, PassResults& results) override {
    sweeps_[lane].report(extent, results);
  }

 private:
  void see_alone(const CellBatch& batch) {
    const std::size_t lines = (batch.steps + lane_count - 1) / lane_count;
    const auto [min_x, max_x] = batch.kernels.find_fibres(batch.landing, lines);
    if (!sweeps_[0].skip(batch.reach(0), batch.steps, std::ranges::min(min_x),
                         std::ranges::max(max_x),
                         brief_cell_at(batch.landing, 0, batch.steps - 1, 0)))
      feed_alone(sweeps_[0], batch);
  }

  PerLane<LabelSweep<CountsCells>> sweeps_;
};

}  // namespace

std::unique_ptr<LanePass> watch_components(bool counts_cells) {
  if (counts_cells) return std::make_unique<LabelsInLanes<true>>();
  return std::make_unique<LabelsInLanes<false>>();
}

}  // namespace animals
