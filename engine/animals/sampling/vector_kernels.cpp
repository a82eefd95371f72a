// The kernels in Highway's vector operations. Highway includes this file once for each
// instruction set; portable_kernels.cpp says what each function computes.
#include "animals/sampling/byte_moves.hpp"
#include "animals/sampling/kernels.hpp"
#include "animals/sampling/skyline.hpp"

#define HWY_COMPILE_ALL_ATTAINABLE
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animals/sampling/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET & (HWY_AVX3 | HWY_AVX2 | HWY_NEON)
HWY_BEFORE_NAMESPACE();
namespace animals::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Vectors stop at 256 bits. Wider ones lower the clock of a Skylake by a quarter, which costs the
// scalar work more than the vector work gains. AVX-512 still brings more registers and operations.
template <class T>
using Tag = hn::CappedTag<T, 32 / sizeof(T)>;
constexpr Tag<std::uint64_t> u64;
constexpr Tag<std::int64_t> i64;
constexpr Tag<std::uint32_t> u32;
constexpr Tag<std::int32_t> i32;
constexpr Tag<std::uint16_t> u16;
constexpr Tag<std::uint8_t> u8;
constexpr Tag<std::int8_t> i8;
// Arrays of these need braces: for Arm, GCC cannot compile their default constructors.
using Words = hn::Vec<decltype(u64)>;
using Bytes = hn::Vec<decltype(i8)>;

/// Philox4x32-10, a block to a lane. Each 32-bit value sits in the low half of its lane, and the
/// high half is ignored.
template <std::size_t Ways>
HWY_INLINE void philox(const Stream& stream, std::uint64_t first_block, std::uint64_t* words) {
  const auto multiply = [](Words a, std::uint32_t b)
                            HWY_ATTR { return hn::MulEven(hn::BitCast(u32, a), hn::Set(u32, b)); };
  const auto join = [](Words low, Words high) HWY_ATTR {
    return hn::BitCast(
        u64, hn::OddEven(hn::BitCast(u32, hn::ShiftLeft<32>(high)), hn::BitCast(u32, low)));
  };
  std::array<std::array<Words, 4>, Ways> state{};
#pragma GCC unroll 4
  for (std::size_t way = 0; way < Ways; ++way) {
    const Words counter =
        hn::Iota(u64, 0) + hn::Set(u64, stream.low + first_block + way * hn::Lanes(u64));
    state[way] = {counter, hn::ShiftRight<32>(counter), hn::Set(u64, stream.high),
                  hn::Set(u64, stream.high >> 32)};
  }
  Words key0 = hn::Set(u64, stream.key);
  Words key1 = hn::Set(u64, stream.key >> 32);
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
#pragma GCC unroll 4
    for (auto& c : state) {
      const Words first = multiply(c[0], 0xD2511F53);
      const Words second = multiply(c[2], 0xCD9E8D57);
      c = {hn::Xor3(hn::ShiftRight<32>(second), c[1], key0), second,
           hn::Xor3(hn::ShiftRight<32>(first), c[3], key1), first};
    }
    key0 += hn::Set(u64, 0x9E3779B9);
    key1 += hn::Set(u64, 0xBB67AE85);
  }
#pragma GCC unroll 4
  for (const auto& c : state) {
    hn::StoreInterleaved2(join(c[0], c[1]), join(c[2], c[3]), u64, words);
    words += 2 * hn::Lanes(u64);
  }
}

void generate(const Stream& stream, std::uint64_t first_block, std::span<std::uint64_t> words) {
  const Stream copy = stream;  // known not to overlap the words, so its round keys are made once
  const std::size_t pair = 4 * hn::Lanes(u64);  // two chains of multiplications hide each other
  std::size_t i = 0;
  for (; i + pair <= words.size(); i += pair) philox<2>(copy, first_block + i / 2, &words[i]);
  if (i < words.size()) philox<1>(copy, first_block + i / 2, &words[i]);
}

HWY_INLINE Words ones_in(Words words) {
  return hn::SumsOf8(hn::PopulationCount(hn::BitCast(u8, words)));
}

HWY_INLINE Words step_ends_at(Lattice lattice, const std::uint64_t* words) {
  const Words word = hn::LoadU(u64, words);
  if (lattice == Lattice::triangular) return word;
  const Words previous = hn::LoadU(u64, words - 1);
  const Words one_back = hn::ShiftRight<1>(word) | hn::ShiftLeft<63>(previous);
  const Words two_back = hn::ShiftRight<2>(word) | hn::ShiftLeft<62>(previous);
  return hn::AndNot(hn::AndNot(one_back, two_back), word);
}

PageOutline outline(Lattice lattice, std::span<const std::uint64_t> words) {
  Words ones = hn::Zero(u64);
  Words excess = hn::Zero(u64);  // of ones over 32, in the words that have more
  Words steps = hn::Zero(u64);
  for (std::size_t i = 1; i < words.size(); i += hn::Lanes(u64)) {
    const Words here = ones_in(hn::LoadU(u64, &words[i]));
    ones += here;
    excess += hn::BitCast(u64, hn::SaturatedSub(hn::BitCast(u8, here), hn::Set(u8, 32)));
    steps += lattice == Lattice::square ? ones_in(step_ends_at(lattice, &words[i])) : here;
  }
  const auto all = static_cast<std::int64_t>(hn::GetLane(
      hn::SumOfLanes(u64, ones | hn::ShiftLeft<16>(steps) | hn::ShiftLeft<32>(excess))));
  return {.fall = 2 * (all & 0xffff) - 64 * (std::ssize(words) - 1),
          .steps = all >> 16 & 0xffff,
          .max_depth = 2 * (all >> 32) + 32};
}

/// Joins pieces of path in pairs. The summary of a piece is in its highest byte.
template <int Bits>
HWY_INLINE void join_pieces(Bytes& fall, Bytes& depth) {
  const auto later = [](Bytes v) HWY_ATTR {
    return hn::BitCast(i8, hn::ShiftLeft<Bits>(hn::BitCast(u64, v)));
  };
  depth = hn::Max(depth, fall + later(depth));
  fall += later(fall);
}

void summarise(Lattice lattice, std::span<const std::uint64_t> words, PageSummary& summary) {
  alignas(16) static constexpr std::array<std::int8_t, 16> nibble_fall{-4, -2, -2, 0, -2, 0, 0, 2,
                                                                       -2, 0,  0,  2, 0,  2, 2, 4};
  alignas(16) static constexpr std::array<std::int8_t, 16> nibble_depth{-1, -1, -1, 0, 0, 0, 1, 2,
                                                                        1,  1,  1,  2, 2, 2, 3, 4};
  const Bytes falls = hn::LoadDup128(i8, nibble_fall.data());
  const Bytes depths = hn::LoadDup128(i8, nibble_depth.data());
  const auto to_mark = [](Bytes depth, Words rest) HWY_ATTR {
    return hn::BitCast(
        i64, hn::OddEven(hn::ShiftRight<24>(hn::BitCast(i32, depth)), hn::BitCast(i32, rest)));
  };
  const Words nibbles = hn::Set(u64, 0x0f0f'0f0f'0f0f'0f0f);
  for (std::size_t i = 1; i < words.size(); i += hn::Lanes(u64)) {
    const Words word = hn::LoadU(u64, &words[i]);
    const Bytes first = hn::BitCast(i8, hn::ShiftRight<4>(word) & nibbles);
    const Bytes second = hn::BitCast(i8, word & nibbles);
    Bytes fall = hn::TableLookupBytes(falls, first);
    Bytes depth =
        hn::Max(hn::TableLookupBytes(depths, first), fall + hn::TableLookupBytes(depths, second));
    fall += hn::TableLookupBytes(falls, second);
    join_pieces<8>(fall, depth);
    join_pieces<16>(fall, depth);
    join_pieces<32>(fall, depth);

    const Words steps = ones_in(step_ends_at(lattice, &words[i]));
    hn::Store(to_mark(fall, steps + hn::Set(u64, mark::word)), i64, &summary.end[i - 1]);
    hn::Store(to_mark(depth, hn::Zero(u64)), i64, &summary.trough[i - 1]);
  }
}

bool decode(Lattice lattice, std::span<const std::uint64_t> words, Trail& trail) {
  const std::size_t count = words.size() - 1;
  // First the offset of every byte's entry in the table, for many bytes at once.
  alignas(64) std::array<std::array<std::uint16_t, 4 * max_page>, 2> entries;
  const bool is_square = lattice == Lattice::square;
  const Words field = hn::Set(u64, (is_square ? 0x3ff0 : 0x0ff0) * 0x0001'0001'0001'0001);
  for (std::size_t i = 0; i < count; i += hn::Lanes(u64)) {
    const Words word = hn::LoadU(u64, &words[i]);
    const Words context = hn::ShiftRight<58>(hn::LoadU(u64, &words[i + 1]));
    const Words even = is_square ? hn::ShiftLeft<6>(word) | context : hn::ShiftLeft<4>(word);
    const Words odd = is_square ? hn::ShiftRight<2>(word) : hn::ShiftRight<4>(word);
    hn::Store(hn::BitCast(u16, even & field), u16, &entries[0][4 * i]);
    hn::Store(hn::BitCast(u16, odd & field), u16, &entries[1][4 * i]);
  }

  const hn::Full128<std::uint8_t> block;
  const hn::Half<decltype(block)> half;
  const auto* const table = reinterpret_cast<const std::uint8_t*>(
      is_square ? byte_moves.square.data() : byte_moves.triangular.data());
  auto position = hn::Set(block, trail.position);
  std::uint8_t* end = trail.end;
  for (std::size_t i = count; i-- > 0;) {
    if (words[i] == 0) return false;
#pragma GCC unroll 8
    for (std::size_t byte = 0; byte < 8; ++byte) {
      const std::uint8_t* const entry = table + entries[byte % 2][4 * i + byte / 2];
      position += hn::Load(block, entry);
      hn::StoreU(hn::LowerHalf(half, position), half, end);
      end += reinterpret_cast<const ByteMove*>(entry)->cells;
      position = hn::TableLookupBytes(position, hn::Set(block, 7));
    }
  }
  trail = {end, hn::GetLane(position)};
  return true;
}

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

/// Where each cell of a tile falls.
struct alignas(64) Drops {
  std::array<PerLane<std::uint32_t>, tile_steps> slot;
  /// What to add to the previous cell's row; after the drop, the cell's own row.
  std::array<PerLane<std::int32_t>, tile_steps> row;
};

template <bool AddsSources>
HWY_INLINE void steer(const StepTable& steps, std::size_t lane, std::size_t count, Walkers& walkers,
                      Drops& drops) {
  const auto zero = hn::Zero(i32);
  const auto one = hn::Set(i32, 1);
  const auto origin = hn::Load(i32, &walkers.origin[lane]);
  auto slot = hn::Load(i32, &walkers.x[lane]) + origin;
  auto lowest = hn::Load(i32, &walkers.min_x[lane]) + origin;
  auto limit = hn::Load(i32, &walkers.max_x[lane]) + origin + one;
  auto source_steps = hn::Load(i32, &walkers.source_steps[lane]);
  auto new_sources = hn::Load(i32, &walkers.new_sources[lane]);
  const auto move = [&](std::size_t k, const std::int8_t* bytes) HWY_ATTR {
    const auto step = hn::PromoteTo(i32, hn::Load(hn::Rebind<std::int8_t, decltype(i32)>(), bytes));
    slot = hn::Min(slot + step, limit);
    if constexpr (AddsSources) {
      const auto extra = hn::IfThenElseZero(hn::And(slot == limit, source_steps > zero), one);
      slot += extra;
      new_sources += extra;
      source_steps -= one;
    }
    limit = hn::Max(limit, slot + one);
    lowest = hn::Min(lowest, slot);
    hn::Store(hn::BitCast(u32, slot), u32, &drops.slot[k][lane]);
    hn::Store(hn::IfThenElse(step > zero, hn::Set(i32, falls_clear), one), i32,
              &drops.row[k][lane]);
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
  hn::Store(limit - origin - one, i32, &walkers.max_x[lane]);
  hn::Store(source_steps, i32, &walkers.source_steps[lane]);
  hn::Store(new_sources, i32, &walkers.new_sources[lane]);
}

// Gathers and scatters are slow or missing on most processors. Loading or storing half of a
// 128-bit vector is one instruction on all, which is why a skyline's slots are 64 bits wide.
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

/// The inner loop of the whole program: under four instructions a cell.
template <bool KeepsRows>
HWY_NOINLINE void land(Drops& drops, std::size_t count, Walkers& walkers, std::int32_t* skyline) {
  const auto land_four = [&](std::size_t k, std::size_t lane, Quad previous) HWY_ATTR {
    const auto slot = [&](std::size_t i) {
      std::int32_t* address = skyline + 2 * std::size_t{drops.slot[k][lane + i]};
      asm("" : "+r"(address));  // Keeps it whole: indexed stores would compete with the loads.
      return address;
    };
    std::int32_t* const a = slot(0);
    std::int32_t* const b = slot(1);
    std::int32_t* const c = slot(2);
    std::int32_t* const d = slot(3);
    const Quad left = hn::OddEven(load_halves(b - 2, d - 2), load_halves(a - 2, c - 2));
    const Quad rows = hn::Max(left, previous + hn::Load(quad, &drops.row[k][lane]));
    store_halves(rows, a, c);
    store_halves(rows, b, d);
    if constexpr (KeepsRows) hn::Store(rows, quad, &drops.row[k][lane]);
    return rows;
  };
  // Named, because GCC would keep an array of them in memory.
  Quad first = hn::Load(quad, walkers.row.data());
  Quad second = hn::Load(quad, &walkers.row[4]);
  Quad third = hn::Load(quad, &walkers.row[8]);
  Quad fourth = hn::Load(quad, &walkers.row[12]);
  for (std::size_t k = 0; k < count; ++k) {
    first = land_four(k, 0, first);
    second = land_four(k, 4, second);
    third = land_four(k, 8, third);
    fourth = land_four(k, 12, fourth);
  }
  hn::Store(first, quad, walkers.row.data());
  hn::Store(second, quad, &walkers.row[4]);
  hn::Store(third, quad, &walkers.row[8]);
  hn::Store(fourth, quad, &walkers.row[12]);
}

HWY_INLINE void write_cells(const Drops& drops, const Walkers& walkers, const Tile& tile) {
  const std::size_t count = tile.steps;
  const std::size_t stride = tile.stride;
  for (std::size_t lane = 0; lane < lane_count; lane += 4) {
    const Quad origin = hn::Load(quad, &walkers.origin[lane]);
    Cell* const cells = tile.cells + lane * stride;
    for (std::size_t k = 0; k < count; k += 8) {  // sixteen streams are too many for the hardware
      for (std::size_t i = 0; i < 4; ++i)
        __builtin_prefetch(cells + i * stride + tile_steps + k, 0, 2);
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < count; ++k) {
      const Quad x =
          hn::BitCast(quad, hn::Load(hn::Full128<std::uint32_t>(), &drops.slot[k][lane])) - origin;
      const Quad y = hn::ShiftLeft<1>(hn::Load(quad, &drops.row[k][lane])) + x;
      store_halves(hn::InterleaveLower(quad, x, y), cells + k, cells + stride + k);
      store_halves(hn::InterleaveUpper(quad, x, y), cells + 2 * stride + k, cells + 3 * stride + k);
    }
  }
}

void drop(const Tile& tile, Walkers& walkers, std::int32_t* skyline) {
  alignas(64) StepTable steps;
  transpose_steps(tile, steps);
  Drops drops;
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(i32)) {
    if (hn::AllFalse(i32, hn::Load(i32, &walkers.source_steps[lane]) > hn::Zero(i32))) {
      steer<false>(steps, lane, tile.steps, walkers, drops);
    } else {
      steer<true>(steps, lane, tile.steps, walkers, drops);
    }
  }
  if (tile.cells == nullptr) return land<false>(drops, tile.steps, walkers, skyline);
  land<true>(drops, tile.steps, walkers, skyline);
  write_cells(drops, walkers, tile);
}

}  // namespace
}  // namespace animals::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace animals {

std::vector<Kernels> available_kernels() {
  std::vector<Kernels> found;
#if HWY_TARGETS & HWY_AVX3
  if ((hwy::SupportedTargets() & HWY_AVX3) != 0) {
    found.push_back({"avx512", N_AVX3::generate, N_AVX3::summarise, N_AVX3::outline, N_AVX3::decode,
                     N_AVX3::drop});
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if ((hwy::SupportedTargets() & HWY_AVX2) != 0) {
    found.push_back({"avx2", N_AVX2::generate, N_AVX2::summarise, N_AVX2::outline, N_AVX2::decode,
                     N_AVX2::drop});
  }
#endif
#if HWY_ARCH_ARM_A64 && (HWY_TARGETS & HWY_NEON)
  // Every 64-bit Arm processor has the instructions used here.
  found.push_back(
      {"neon", N_NEON::generate, N_NEON::summarise, N_NEON::outline, N_NEON::decode, N_NEON::drop});
#endif
  found.push_back(portable_kernels());
  return found;
}

}  // namespace animals
#endif
