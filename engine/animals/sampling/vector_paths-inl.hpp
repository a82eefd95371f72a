// The vector kernels that make random bits and read them as paths.
// This is a part of vector_kernels.cpp, and is read once for each instruction set.

/// Philox4x32-10, a block to a lane. Each 32-bit value sits in the low half of its lane, and the
/// high half is ignored.
template <std::size_t Ways, class D>
HWY_INLINE void philox(D d64, const Stream& stream, std::uint64_t first_block,
                       std::uint64_t* words) {
  using Blocks = hn::Vec<D>;
  const hn::Repartition<std::uint32_t, D> d32;
  const auto multiply = [&](Blocks a, std::uint32_t b)
                            HWY_ATTR { return hn::MulEven(hn::BitCast(d32, a), hn::Set(d32, b)); };
  const auto join = [&](Blocks low, Blocks high) HWY_ATTR {
    return hn::BitCast(
        d64, hn::OddEven(hn::BitCast(d32, hn::ShiftLeft<32>(high)), hn::BitCast(d32, low)));
  };
  std::array<std::array<Blocks, 4>, Ways> state{};
#pragma GCC unroll 4
  for (std::size_t way = 0; way < Ways; ++way) {
    const Blocks counter =
        hn::Iota(d64, 0) + hn::Set(d64, stream.low + first_block + way * hn::Lanes(d64));
    state[way] = {counter, hn::ShiftRight<32>(counter), hn::Set(d64, stream.high),
                  hn::Set(d64, stream.high >> 32)};
  }
  Blocks key0 = hn::Set(d64, stream.key);
  Blocks key1 = hn::Set(d64, stream.key >> 32);
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
#pragma GCC unroll 4
    for (auto& c : state) {
      const Blocks first = multiply(c[0], 0xD2511F53);
      const Blocks second = multiply(c[2], 0xCD9E8D57);
      c = {hn::Xor3(hn::ShiftRight<32>(second), c[1], key0), second,
           hn::Xor3(hn::ShiftRight<32>(first), c[3], key1), first};
    }
    key0 += hn::Set(d64, 0x9E3779B9);
    key1 += hn::Set(d64, 0xBB67AE85);
  }
#pragma GCC unroll 4
  for (const auto& c : state) {
    hn::StoreInterleaved2(join(c[0], c[1]), join(c[2], c[3]), d64, words);
    words += 2 * hn::Lanes(d64);
  }
}

void generate(const Stream& stream, std::uint64_t first_block, std::span<std::uint64_t> words) {
  const Stream copy = stream;  // known not to overlap the words, so its round keys are made once
  const std::size_t pair = 4 * hn::Lanes(u64);  // two chains of multiplications hide each other
  std::size_t i = 0;
  for (; i + pair <= words.size(); i += pair) philox<2>(u64, copy, first_block + i / 2, &words[i]);
  if constexpr (2 * hn::MaxLanes(u64) == word_batch) {
    if (i + word_batch <= words.size()) {
      philox<1>(u64, copy, first_block + i / 2, &words[i]);
      i += word_batch;
    }
  }
  if (i < words.size()) philox<1>(narrow_u64, copy, first_block + i / 2, &words[i]);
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
  const std::int64_t total_ones = all & 0xffff;
  const std::int64_t total_steps = (all >> 16) & 0xffff;
  const std::int64_t total_excess = all >> 32;
  const std::int64_t bits = 64 * (std::ssize(words) - 1);
  return {.fall = 2 * total_ones - bits, .steps = total_steps, .max_depth = 2 * total_excess + 32};
}

/// Pieces of path, each summarised in its highest byte.
struct Pieces {
  Bytes fall;
  Bytes depth;
  Bytes rest;  ///< the bits of the word after the last point at that depth
};

HWY_INLINE Pieces joined(const Pieces& first, const Pieces& second) {
  const Bytes later = first.fall + second.depth;
  return {first.fall + second.fall, hn::Max(first.depth, later),
          hn::IfThenElse(first.depth > later, first.rest, second.rest)};
}

template <int Bits>
HWY_INLINE Pieces joined_in_pairs(const Pieces& pieces) {
  const auto later = [](Bytes v) HWY_ATTR {
    return hn::BitCast(i8, hn::ShiftLeft<Bits>(hn::BitCast(u64, v)));
  };
  return joined(pieces, {later(pieces.fall), later(pieces.depth), later(pieces.rest)});
}

/// The nibbles that lie `Shift` bits up in each byte.
template <int Shift>
HWY_INLINE Pieces nibbles_of(Words words) {
  using Table = std::array<std::int8_t, 16>;
  alignas(16) static constexpr Table falls{-4, -2, -2, 0, -2, 0, 0, 2, -2, 0, 0, 2, 0, 2, 2, 4};
  alignas(16) static constexpr Table depths{-1, -1, -1, 0, 0, 0, 1, 2, 1, 1, 1, 2, 2, 2, 3, 4};
  alignas(16) static constexpr Table rests{3, 3, 1, 0, 2, 0, 1, 0, 3, 3, 1, 0, 2, 0, 1, 0};
  const Bytes nibbles =
      hn::BitCast(i8, hn::ShiftRight<Shift>(words) & hn::Set(u64, 0x0f0f'0f0f'0f0f'0f0f));
  const auto look_up = [&](const Table& table) HWY_ATTR {
    return hn::TableLookupBytes(hn::LoadDup128(i8, table.data()), nibbles);
  };
  const Words below = hn::Set(u64, 0x3830'2820'1810'0800 + Shift * 0x0101'0101'0101'0101);
  return {look_up(falls), look_up(depths), look_up(rests) + hn::BitCast(i8, below)};
}

void summarise(Lattice lattice, std::span<const std::uint64_t> words, PageSummary& summary) {
  const auto to_mark = [](Bytes depth, Words rest) HWY_ATTR {
    return hn::BitCast(
        i64, hn::OddEven(hn::ShiftRight<24>(hn::BitCast(i32, depth)), hn::BitCast(i32, rest)));
  };
  for (std::size_t i = 1; i < words.size(); i += hn::Lanes(u64)) {
    const Words word = hn::LoadU(u64, &words[i]);
    const Pieces bytes = joined(nibbles_of<4>(word), nibbles_of<0>(word));
    const Pieces whole = joined_in_pairs<32>(joined_in_pairs<16>(joined_in_pairs<8>(bytes)));

    const Words ends = step_ends_at(lattice, &words[i]);
    const Words before_trough = ends >> hn::ShiftRight<56>(hn::BitCast(u64, whole.rest));
    hn::Store(to_mark(whole.fall, ones_in(ends) + hn::Set(u64, mark::word)), i64,
              &summary.end[i - 1]);
    hn::Store(to_mark(whole.depth, hn::Zero(u64)), i64, &summary.trough[i - 1]);
    hn::Store(to_mark(whole.depth, ones_in(before_trough)), i64, &summary.last_trough[i - 1]);
  }
}

#if HWY_TARGET == HWY_AVX3_DL

/// The bytes whose bits are set, moved to the front. Highway's Compress clears the rest, and in
/// that form the instruction waits for its register's old value on some processors.
HWY_INLINE Bytes compress(Bytes bytes, std::uint64_t bits) {
  return Bytes{_mm512_mask_compress_epi8(bytes.raw, bits, bytes.raw)};
}

/// A word at a time, with no table. If the j-th 1 of a word is its bit b, both counted from 0, then
/// the walk has made b - j moves to the right and j + 1 to the left.
bool decode(Lattice lattice, std::span<const std::uint64_t> words, Trail& trail) {
  const Bytes places = hn::Iota(i8, 0);
  const Bytes setbacks = places + places + hn::Set(i8, 1);
  auto [end, position] = trail;
  for (std::size_t i = words.size() - 1; i-- > 0;) {
    const std::uint64_t word = words[i];
    if (word == 0) return false;
    const Bytes start = hn::Set(i8, static_cast<std::int8_t>(position));
    Bytes positions = start - setbacks + compress(places, word);
    std::uint64_t cells = word;
    if (lattice == Lattice::square) {
      // As step_ends, but read from the lowest bit.
      const std::uint64_t one_before = word << 1 | words[i + 1] >> 63;
      const std::uint64_t two_before = word << 2 | words[i + 1] >> 62;
      cells &= one_before | ~two_before;
      positions = compress(positions, _pext_u64(cells, word));
    }
    hn::StoreU(hn::BitCast(u8, positions), u8, end);
    end += hwy::PopCount(cells);
    position += 64 - 2 * hwy::PopCount(word);
  }
  trail = {end, position};
  return true;
}

#else

/// Read from k bytes before `no_delay`, these indices shift 8 bytes along by k and repeat the last.
alignas(64) constexpr auto delays = [] {
  std::array<std::uint8_t, 64> indices{};
  for (std::size_t i = 0; i < 64; ++i)
    indices[i] = i < 32 ? 0x80 : std::min<std::uint8_t>(i - 32, 7);
  return indices;
}();
constexpr const std::uint8_t* no_delay = &delays[32];

bool decode(Lattice lattice, std::span<const std::uint64_t> words, Trail& trail) {
  const Tag<std::uint16_t> u16;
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

  const auto* const table = reinterpret_cast<const std::uint8_t*>(
      is_square ? byte_moves.square.data() : byte_moves.triangular.data());
  // Each store waits for the count of cells before it, so several bytes share one.
  constexpr std::size_t shared = hn::MaxLanes(u8) / 8;
  auto start = hn::Set(u8, trail.position);
  std::uint8_t* end = trail.end;
#pragma GCC unroll 1
  for (std::size_t i = count; i-- > 0;) {
    if (words[i] == 0) return false;
#pragma GCC unroll 4
    for (std::size_t first = 0; first < 8; first += shared) {
      auto moves = hn::Zero(u8);
      const std::uint8_t* delay = no_delay;
#pragma GCC unroll 4
      for (std::size_t byte = first; byte < first + shared; ++byte) {
        const std::uint8_t* const entry = table + entries[byte % 2][4 * i + byte / 2];
        moves += hn::TableLookupBytesOr0(hn::LoadDup128(u8, entry), hn::LoadU(u8, delay));
        delay -= reinterpret_cast<const ByteMove*>(entry)->cells;
      }
      hn::StoreU(start + moves, u8, end);
      end += no_delay - delay;
      start += hn::TableLookupBytes(hn::ConcatUpperUpper(u8, moves, moves), hn::Set(u8, 15));
    }
  }
  trail = {end, hn::GetLane(start)};
  return true;
}

#endif
