// The vector kernels that steer the walkers and drop their cells.
// This is a part of vector_kernels.cpp, and is read once for each instruction set.

/// The steps of all lanes, side by side: those of step k start at [k % 16][k / 16 * 16].
using StepTable = std::array<std::array<std::int8_t, tile_steps>, lane_count>;

HWY_INLINE void transpose_steps(const Tile& tile, StepTable& steps) {
  for (std::size_t column = 0; column < tile.steps; column += hn::Lanes(u8)) {
    PerLane<Bytes> rows{};
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const std::uint8_t* const start = tile.positions[lane] + column;
      rows[lane] = hn::BitCast(i8, hn::LoadU(u8, start + 1) - hn::LoadU(u8, start));
    }
    // Four perfect shuffles transpose each square of 16 by 16 bytes.
#pragma GCC unroll 4
    for (int round = 0; round < 4; ++round) {
      PerLane<Bytes> shuffled{};
#pragma GCC unroll 8
      for (std::size_t i = 0; i < 8; ++i) {
        shuffled[2 * i] = hn::InterleaveLower(i8, rows[i], rows[i + 8]);
        shuffled[2 * i + 1] = hn::InterleaveUpper(i8, rows[i], rows[i + 8]);
      }
#pragma GCC unroll 16
      for (std::size_t i = 0; i < lane_count; ++i) rows[i] = shuffled[i];
    }
#pragma GCC unroll 16
    for (std::size_t i = 0; i < lane_count; ++i) hn::Store(rows[i], i8, &steps[i][column]);
  }
}

/// Fills in the slots. The table of rows gets what to add to the previous cell's row.
///
/// A walker is as far below its maximum as a walk whose jumps are not cut is below its own. Each
/// value that goes from step to step then takes one instruction, whose latency sets the pace.
template <bool AddsSources>
HWY_INLINE void steer(const StepTable& steps, std::size_t lane, std::size_t count, Walkers& walkers,
                      Landing& landing) {
  const auto zero = hn::Zero(i32);
  const auto one = hn::Set(i32, 1);
  const auto origin = hn::Load(i32, &walkers.origin[lane]);
  auto slot = hn::Load(i32, &walkers.x[lane]) + origin;
  auto lowest = hn::Load(i32, &walkers.min_x[lane]) + origin;
  auto highest = hn::Load(i32, &walkers.max_x[lane]) + origin;
  auto uncut = slot;
  auto highest_uncut = highest;
  auto source_steps = hn::Load(i32, &walkers.source_steps[lane]);
  auto new_sources = hn::Load(i32, &walkers.new_sources[lane]);
  const auto move = [&](std::size_t k, const std::int8_t* bytes) HWY_ATTR {
    const auto step = hn::PromoteTo(i32, hn::Load(hn::Rebind<std::int8_t, decltype(i32)>(), bytes));
    uncut += step;
    const auto is_record = uncut > highest_uncut;
    highest_uncut = hn::Max(highest_uncut, uncut);
    if constexpr (AddsSources) {
      // A source cell lies one further.
      const auto sources = hn::IfThenElseZero(hn::And(is_record, source_steps > zero), one);
      highest += hn::IfThenElseZero(is_record, one) + sources;
      new_sources += sources;
      source_steps -= one;
    } else {
      highest -= hn::VecFromMask(i32, is_record);
    }
    slot = highest - (highest_uncut - uncut);
    lowest = hn::Min(lowest, slot);
    hn::Store(slot, i32, &landing.slot[k][lane]);
    hn::Store(hn::IfThenElse(step > zero, hn::Set(i32, falls_clear), one), i32,
              &landing.row[k][lane]);
  };
  std::size_t k = 0;
  for (; k + 16 <= count; k += 16) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < 16; ++i) move(k + i, &steps[i][k + lane]);
  }
  for (std::size_t i = 0; k + i < count; ++i) move(k + i, &steps[i][k + lane]);
  if constexpr (!AddsSources) source_steps -= hn::Set(i32, static_cast<std::int32_t>(count));
  hn::Store(slot - origin, i32, &walkers.x[lane]);
  hn::Store(lowest - origin, i32, &walkers.min_x[lane]);
  hn::Store(highest - origin, i32, &walkers.max_x[lane]);
  hn::Store(source_steps, i32, &walkers.source_steps[lane]);
  hn::Store(new_sources, i32, &walkers.new_sources[lane]);
}

// Gathers and scatters are slow or missing: even at 512 bits on a Zen 5, they make the sampler a
// quarter slower. Loading or storing half of a 128-bit vector is one instruction on all
// processors, which is why a skyline's slots are 64 bits wide.
constexpr hn::Full128<std::int32_t> quad;
using Quad = hn::Vec<decltype(quad)>;

HWY_INLINE Quad load_halves(const void* low, const void* high) {
#if HWY_ARCH_X86
  const __m128 first = _mm_castsi128_ps(_mm_loadu_si64(low));
  return Quad{_mm_castps_si128(_mm_loadh_pi(first, static_cast<const __m64*>(high)))};
#else
  const hn::Half<decltype(quad)> half;
  return hn::Combine(quad, hn::LoadU(half, static_cast<const std::int32_t*>(high)),
                     hn::LoadU(half, static_cast<const std::int32_t*>(low)));
#endif
}

HWY_INLINE void store_halves(Quad value, void* low, void* high) {
  const hn::Half<decltype(quad)> half;
  hn::StoreU(hn::LowerHalf(half, value), half, static_cast<std::int32_t*>(low));
#if HWY_ARCH_X86
  _mm_storeh_pi(static_cast<__m64*>(high), _mm_castsi128_ps(value.raw));
#else
  hn::StoreU(hn::UpperHalf(half, value), half, static_cast<std::int32_t*>(high));
#endif
}

/// In one store where vectors are wide enough: stores are what limits `land`.
HWY_INLINE void store_eight(Quad low, Quad high, std::int32_t* values) {
#if HWY_ARCH_X86
  const NarrowTag<std::int32_t> eight;
  hn::Store(hn::Combine(eight, high, low), eight, values);
#else
  hn::Store(low, quad, values);
  hn::Store(high, quad, values + 4);
#endif
}

/// The address of the i-th of some lanes' slots, counted from an even lane.
HWY_INLINE std::int32_t* address_of(const std::int32_t* slots, std::size_t i,
                                    std::int32_t* skyline) {
#if HWY_TARGET == HWY_AVX3_DL
  // These processors have more arithmetic to spare than loads, so two lanes share one.
  std::uint64_t two = 0;
  hwy::CopyBytes<sizeof(two)>(slots + i / 2 * 2, &two);
  std::int32_t* address = skyline + 2 * (i % 2 == 0 ? two & 0xffff'ffff : two >> 32);
#else
  std::int32_t* address = skyline + 2 * std::ptrdiff_t{slots[i]};
#endif
#if HWY_TARGET & (HWY_AVX3 | HWY_AVX3_DL)
  asm("" : "+r"(address));  // Keeps it whole: a Skylake's indexed stores compete with loads.
#endif
  return address;
}

/// The inner loop of the whole program: about five instructions a cell.
template <bool KeepsRows>
HWY_NOINLINE void land(Landing& landing, std::size_t count, Walkers& walkers,
                       std::int32_t* skyline) {
  const auto slots_of = [&](std::size_t k, std::size_t lane) HWY_ATTR {
    const std::int32_t* const slots = &landing.slot[k][lane];
    return std::array{address_of(slots, 0, skyline), address_of(slots, 1, skyline),
                      address_of(slots, 2, skyline), address_of(slots, 3, skyline)};
  };
  struct Four {
    Quad row;
    Quad highest;
  };
  const auto land_four = [&](std::array<std::int32_t*, 4> slots, std::size_t k, std::size_t lane,
                             Four& four) HWY_ATTR {
    const auto [a, b, c, d] = slots;
    const Quad left = hn::OddEven(load_halves(b - 2, d - 2), load_halves(a - 2, c - 2));
    four.row = hn::Max(left, four.row + hn::Load(quad, &landing.row[k][lane]));
    store_halves(four.row, a, c);
    store_halves(four.row, b, d);
    if constexpr (KeepsRows) four.highest = hn::Max(four.highest, four.row);
    return hn::VecFromMask(quad, four.row == left);
  };
  // Addresses are read early, because on some machines no load passes a store that awaits its own.
  const auto land_eight = [&](std::size_t k, std::size_t lane, Four& low, Four& high) HWY_ATTR {
    const auto low_slots = slots_of(k, lane);
    const auto high_slots = slots_of(k, lane + 4);
    const Quad low_parents = land_four(low_slots, k, lane, low);
    const Quad high_parents = land_four(high_slots, k, lane + 4, high);
    if constexpr (KeepsRows) {
      store_eight(low.row, high.row, &landing.row[k][lane]);
      store_eight(low_parents, high_parents, &landing.south_west[k][lane]);
    }
  };
  const auto open = [&](std::size_t lane) HWY_ATTR {
    return Four{hn::Load(quad, &walkers.row[lane]), hn::Load(quad, &landing.highest_row[lane])};
  };
  const auto close = [&](std::size_t lane, const Four& four) HWY_ATTR {
    hn::Store(four.row, quad, &walkers.row[lane]);
    if constexpr (KeepsRows) hn::Store(four.highest, quad, &landing.highest_row[lane]);
  };
  // Named, because GCC would keep an array of them in memory.
  Four first = open(0);
  Four second = open(4);
  Four third = open(8);
  Four fourth = open(12);
  for (std::size_t k = 0; k < count; ++k) {
    land_eight(k, 0, first, second);
    land_eight(k, 8, third, fourth);
  }
  close(0, first);
  close(4, second);
  close(8, third);
  close(12, fourth);
}

HWY_INLINE void write_cells(const Landing& landing, const Tile& tile) {
  const std::size_t count = tile.steps;
  const std::size_t stride = tile.stride;
  for (std::size_t lane = 0; lane < lane_count; lane += 4) {
    Cell* const cells = tile.cells + lane * stride;
    const Quad origin = hn::Load(quad, &landing.origin[lane]);
    for (std::size_t k = 0; k < count; k += 8) {  // sixteen streams are too many for the hardware
      for (std::size_t i = 0; i < 4; ++i)
        __builtin_prefetch(cells + i * stride + tile_steps + k, 0, 2);
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < count; ++k) {
      const Quad x = hn::Load(quad, &landing.slot[k][lane]) - origin;
      const Quad y = x + hn::ShiftLeft<1>(hn::Load(quad, &landing.row[k][lane]));
      store_halves(hn::InterleaveLower(quad, x, y), cells + k, cells + stride + k);
      store_halves(hn::InterleaveUpper(quad, x, y), cells + 2 * stride + k, cells + 3 * stride + k);
    }
  }
}

/// Adds what a brief landing lacks.
HWY_INLINE void finish_landing(Landing& landing, const Walkers& before, std::size_t count) {
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(i32)) {
    const auto origin = hn::Load(i32, &before.origin[lane]);
    auto previous_x = hn::Load(i32, &before.x[lane]);
    auto previous_row = hn::Load(i32, &before.row[lane]);
#pragma GCC unroll 8
    for (std::size_t k = 0; k < count; ++k) {
      const auto x = hn::Load(i32, &landing.slot[k][lane]) - origin;
      const auto row = hn::Load(i32, &landing.row[k][lane]);
      const auto has_south_east = hn::And(x < previous_x, row == previous_row + hn::Set(i32, 1));
      hn::Store(row + row + x, i32, &landing.y[k][lane]);
      hn::Store(row - hn::VecFromMask(i32, has_south_east), i32, &landing.row_ahead[k][lane]);
      previous_x = x;
      previous_row = row;
    }
  }
}

void drop(const Tile& tile, Walkers& walkers, std::int32_t* skyline) {
  alignas(64) StepTable steps;
  transpose_steps(tile, steps);
  const Walkers before = walkers;
  Landing own;
  Landing& landing = tile.landing != nullptr ? *tile.landing : own;
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(i32)) {
    if (hn::AllFalse(i32, hn::Load(i32, &walkers.source_steps[lane]) > hn::Zero(i32))) {
      steer<false>(steps, lane, tile.steps, walkers, landing);
    } else {
      steer<true>(steps, lane, tile.steps, walkers, landing);
    }
  }
  if (tile.cells == nullptr && tile.landing == nullptr)
    return land<false>(landing, tile.steps, walkers, skyline);
  landing.origin = walkers.origin;
  land<true>(landing, tile.steps, walkers, skyline);
  if (tile.landing != nullptr && !tile.is_brief) finish_landing(landing, before, tile.steps);
  if (tile.cells != nullptr) write_cells(landing, tile);
}

PerLane<std::int32_t> clear(const Walkers& walkers, std::int32_t* skyline) {
  constexpr std::int32_t fibres = hn::MaxLanes(i32) / 2;
  static_assert(fibres <= Kernels::overreach);
  const auto zero = hn::Zero(i32);
  const auto one = hn::Set(i32, 1);
  const auto places = hn::Iota(i32, 0);
  PerLane<std::int32_t> heights;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    std::int32_t* const origin = skyline + 2 * std::ptrdiff_t{walkers.origin[lane]};
    const std::int32_t max_x = walkers.max_x[lane];
    auto xs = hn::Set(i32, walkers.min_x[lane]) + hn::ShiftRight<1>(places);
    auto highest = zero;
    for (std::ptrdiff_t x = walkers.min_x[lane]; x <= max_x; x += fibres) {
      const auto rows = hn::LoadU(i32, origin + 2 * x);
      highest = hn::Max(highest, rows + rows + xs);
      hn::StoreU(hn::Not(hn::ShiftRight<1>(xs)), i32, origin + 2 * x);  // the ground
      xs += hn::Set(i32, fibres);
    }
    const auto is_own = (places & one) == hn::Set(i32, static_cast<std::int32_t>(lane % 2));
    heights[lane] = hn::GetLane(hn::MaxOfLanes(i32, hn::IfThenElseZero(is_own, highest))) + 1;
  }
  return heights;
}
