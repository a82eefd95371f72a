// The vector kernels that measure the cells of a landing.
// This is a part of vector_kernels.cpp, and is read once for each instruction set.

std::array<PowerSums, 2> sum_powers(const Landing& landing, std::size_t first, std::size_t end) {
  const auto ones = hn::Set(i32, 1);
  std::array<PowerSums, 2> sums;
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(i32)) {
    const auto sum = [&](PowerSums& powers, auto coordinate) HWY_ATTR {
      // Products take every other lane.
      auto firsts_even = hn::Zero(i64);
      auto firsts_odd = hn::Zero(i64);
      auto seconds_even = hn::Zero(i64);
      auto seconds_odd = hn::Zero(i64);
      for (std::size_t k = first; k < end; ++k) {
        const auto even = coordinate(k);
        const auto odd = hn::Shuffle2301(even);
        firsts_even += hn::MulEven(even, ones);
        firsts_odd += hn::MulEven(odd, ones);
        seconds_even += hn::MulEven(even, even);
        seconds_odd += hn::MulEven(odd, odd);
      }
      hn::StoreInterleaved2(firsts_even, firsts_odd, i64, &powers.first[lane]);
      hn::StoreInterleaved2(hn::BitCast(u64, seconds_even), hn::BitCast(u64, seconds_odd), u64,
                            &powers.second[lane]);
    };
    const auto origin = hn::Load(i32, &landing.origin[lane]);
    const auto x = [&](std::size_t k)
                       HWY_ATTR { return hn::Load(i32, &landing.slot[k][lane]) - origin; };
    sum(sums[0], x);
    sum(sums[1], [&](std::size_t k) HWY_ATTR { return hn::Load(i32, &landing.y[k][lane]); });
  }
  return sums;
}

FibreRanges find_fibres(const Landing& landing, std::size_t steps) {
  FibreRanges ranges;
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(i32)) {
    auto lowest = hn::Set(i32, INT32_MAX);
    auto highest = hn::Set(i32, INT32_MIN);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < steps; ++k) {
      const auto slot = hn::Load(i32, &landing.slot[k][lane]);
      lowest = hn::Min(lowest, slot);
      highest = hn::Max(highest, slot);
    }
    const auto origin = hn::Load(i32, &landing.origin[lane]);
    hn::Store(lowest - origin, i32, &ranges.min_x[lane]);
    hn::Store(highest - origin, i32, &ranges.max_x[lane]);
  }
  return ranges;
}

using FourPlaces = std::array<std::int32_t*, 4>;

HWY_INLINE Quad gather_four(const FourPlaces& places, int offset) {
  const auto [a, b, c, d] = places;
#if HWY_ARCH_X86
  return Quad{_mm_setr_epi32(a[offset], b[offset], c[offset], d[offset])};
#else
  return Quad{int32x4_t{a[offset], b[offset], c[offset], d[offset]}};
#endif
}

HWY_INLINE void scatter_four(Quad values, const FourPlaces& places) {
  *places[0] = hn::ExtractLane(values, 0);
  *places[1] = hn::ExtractLane(values, 1);
  *places[2] = hn::ExtractLane(values, 2);
  *places[3] = hn::ExtractLane(values, 3);
}

template <bool KeepsWest>
HWY_INLINE void pair_four(const Landing& landing, std::size_t steps, std::size_t lane,
                          const PerLane<std::int32_t*>& ends, Landing::Table* has_west,
                          Pairs& pairs) {
  const std::array origins{ends[lane], ends[lane + 1], ends[lane + 2], ends[lane + 3]};
  const Quad shift = hn::Set(quad, far_right) - hn::Load(quad, &landing.origin[lane]);
  const Quad shift_west = shift - hn::Set(quad, 3);
  Quad all = hn::Load(quad, &pairs.all[lane]);
  Quad bridges = hn::Load(quad, &pairs.bridges[lane]);
#pragma GCC unroll 2
  for (std::size_t k = 0; k < steps; ++k) {
    const std::int32_t* const rows = &landing.row[k][lane];
    const std::array places{origins[0] + rows[0], origins[1] + rows[1], origins[2] + rows[2],
                            origins[3] + rows[3]};
    const Quad slot = hn::Load(quad, &landing.slot[k][lane]);
    const Quad west = hn::VecFromMask(quad, gather_four(places, 1) > slot + shift_west);
    scatter_four(slot + shift, places);
    all -= west;
    bridges -= hn::AndNot(hn::Load(quad, &landing.south_west[k][lane]), west);
    if constexpr (KeepsWest) hn::Store(west, quad, &(*has_west)[k][lane]);
  }
  hn::Store(all, quad, &pairs.all[lane]);
  hn::Store(bridges, quad, &pairs.bridges[lane]);
}

void count_pairs(const Landing& landing, std::size_t steps, const PerLane<std::int32_t*>& ends,
                 Pairs& pairs, Landing::Table* has_west) {
#pragma GCC unroll 4
  for (std::size_t lane = 0; lane < lane_count; lane += 4) {
    has_west != nullptr ? pair_four<true>(landing, steps, lane, ends, has_west, pairs)
                        : pair_four<false>(landing, steps, lane, ends, has_west, pairs);
  }
}

using GapRow = GapTotals<std::uint64_t>;
/// Rows are loaded and stored one by one, so wider vectors would only add shuffles.
using Areas = hn::Vec<decltype(narrow_u64)>;
/// The rows of as many lanes as a vector has areas.
using GapRows = std::array<GapRow*, hn::MaxLanes(narrow_u64)>;

/// Each 128 bits of a vector hold one row: that of every other lane, from the lane `first`.
HWY_INLINE Areas load_rows(const GapRows& rows, std::size_t first, int offset) {
#if HWY_ARCH_X86
  const hn::Half<decltype(narrow_u64)> half;
  return hn::Combine(narrow_u64, hn::LoadU(half, &rows[first + 2][offset].open),
                     hn::LoadU(half, &rows[first][offset].open));
#else
  return hn::LoadU(narrow_u64, &rows[first][offset].open);
#endif
}

HWY_INLINE void store_rows(Areas values, const GapRows& rows, std::size_t first) {
#if HWY_ARCH_X86
  const hn::Half<decltype(narrow_u64)> half;
  hn::StoreU(hn::LowerHalf(half, values), half, &rows[first]->open);
  hn::StoreU(hn::UpperHalf(half, values), half, &rows[first + 2]->open);
#else
  hn::StoreU(values, narrow_u64, &rows[first]->open);
#endif
}

HWY_INLINE Areas load_widened(const std::int32_t* values) {
  const NarrowTag<std::int64_t> to;
  const hn::Rebind<std::int32_t, decltype(to)> from;
  return hn::BitCast(narrow_u64, hn::PromoteTo(to, hn::Load(from, values)));
}

/// All lanes are in one loop, since each waits for what it stored in the step before.
void shut_gaps(const Landing& landing, std::size_t steps, const Landing::Table& shuts,
               const PerLane<GapRow*>& origins, ShutHoles& holes) {
  std::size_t count = 0;
  for (std::size_t k = 0; k < steps; ++k) {
    std::uint32_t without_hole = 0;
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(narrow_u64)) {
      GapRows rows;
      for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i] = origins[lane + i] + landing.row[k][lane + i];
      const Areas even = load_rows(rows, 0, 0);
      const Areas odd = load_rows(rows, 1, 0);
      const Areas below =
          hn::InterleaveLower(narrow_u64, load_rows(rows, 0, -1), load_rows(rows, 1, -1));
      const Areas reached = below + load_widened(&landing.y[k][lane]);
      const Areas gap = reached - hn::InterleaveUpper(narrow_u64, even, odd);
      const Areas shut = gap & load_widened(&shuts[k][lane]);
      const Areas open = hn::InterleaveLower(narrow_u64, even, odd) + gap - shut;
      const Areas next = reached + hn::Set(narrow_u64, 1);
      store_rows(hn::InterleaveLower(narrow_u64, open, next), rows, 0);
      store_rows(hn::InterleaveUpper(narrow_u64, open, next), rows, 1);
      hn::Store(shut, narrow_u64, &holes.areas[count][lane]);
      std::array<std::uint8_t, 8> bits;
      hn::StoreMaskBits(narrow_u64, shut == hn::Zero(narrow_u64), bits.data());
      without_hole |= std::uint32_t{bits[0]} << lane;
    }
    holes.lanes[count] = without_hole ^ ((1 << lane_count) - 1);
    count += holes.lanes[count] != 0 ? 1 : 0;
  }
  holes.count = count;
}
