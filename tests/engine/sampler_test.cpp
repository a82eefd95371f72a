// The fast sampler against its definition, animal by animal, on every instruction set.
#include "animals/sampling/sampler.hpp"

#include <gtest/gtest.h>

#include <random>

#include "animals/cylinder/adders.hpp"
#include "animals/sampling/path_bits.hpp"
#include "animals/sampling/plain_lane.hpp"
#include "support/ensembles.hpp"
#include "support/streams.hpp"

namespace animals {
namespace {

using namespace support;
using BitSource = decltype(Kernels::generate);

/// The steps of a stream, a bit at a time.
class Steps {
 public:
  Steps(BitSource source, const Stream& stream, Lattice lattice)
      : source_(source), stream_(stream), lattice_(lattice) {}

  int next() {
    while (true) {
      int step = -1;
      while (!next_bit()) ++step;
      if (step != 0 || lattice_ == Lattice::triangular) return step;
    }
  }

 private:
  bool next_bit() {
    if (at_ % 128 == 0) source_(stream_, at_ / 128, block_);
    const std::uint64_t bit = at_++ % 128;
    return (block_[bit / 64] >> (63 - bit % 64) & 1) != 0;
  }

  BitSource source_;
  Stream stream_;
  Lattice lattice_;
  std::array<std::uint64_t, 2> block_{};
  std::uint64_t at_ = 0;
};

/// The attempt under way when `is_done`, given its length and the steps taken in all, first holds.
std::vector<int> attempt(Steps steps, const std::function<bool(int, int)>& is_done) {
  std::vector<int> kept;
  for (int level = 0, taken = 0; !is_done(static_cast<int>(kept.size()), taken); ++taken) {
    level += kept.emplace_back(steps.next());
    if (level <= 0) {
      kept.clear();
      level = 0;
    }
  }
  return kept;
}

/// docs/method.md, word for word.
Animal by_definition(BitSource source, std::uint64_t seed, const Ensemble& ensemble,
                     std::uint64_t index) {
  const auto steps = [&](Purpose purpose) {
    return Steps(source, stream_of(seed, ensemble, index, purpose), ensemble.lattice);
  };
  const auto meander = [&](Purpose purpose, int size) {
    return attempt(steps(purpose), [&](int length, int) { return length == size; });
  };
  std::vector<int> fibres;
  const auto walk = [&](const std::vector<int>& forward, int spacing) {
    int max = fibres.empty() ? -spacing : std::ranges::max(fibres);
    int x = max + 1;
    for (auto step = forward.rbegin(); step != forward.rend(); x += *step++) {
      if (x > max) x = max += spacing;
      fibres.push_back(x);
    }
  };
  if (ensemble.source == Source::point) {
    walk(meander(Purpose::walk, ensemble.size), 1);
  } else {
    const auto rest =
        attempt(steps(Purpose::walk), [&](int, int taken) { return taken == ensemble.size - 1; });
    walk(meander(Purpose::source_walk, ensemble.size - static_cast<int>(rest.size())), 2);
    walk(rest, 1);
  }
  return drop(fibres);
}

void expect_definition(BitSource source, std::initializer_list<int> sizes, std::uint64_t count) {
  constexpr std::uint64_t seed = 3;
  constexpr std::uint64_t first = 5;
  std::vector<std::pair<std::string_view, Sampler>> samplers;  // reused, so leftovers would show
  for (Kernels kernels : available_kernels()) {
    if (source != generate) kernels.generate = source;
    samplers.emplace_back(kernels.name, Sampler(seed, kernels));
  }
  for (const Ensemble& ensemble : ensembles_of(sizes)) {
    std::vector<Animal> expected;
    for (std::uint64_t i = 0; i < count; ++i)
      expected.push_back(by_definition(source, seed, ensemble, first + i));
    for (auto& [name, sampler] : samplers) {
      SCOPED_TRACE(std::string(name) + " " + describe(ensemble));
      for (const Detail detail : {Detail::extent, Detail::cells}) {
        std::size_t i = 0;
        sampler.sample(ensemble, first, count, detail, [&](const Extent& extent, Cells cells) {
          EXPECT_TRUE(extent == extent_of(expected[i])) << i;
          EXPECT_TRUE(detail == Detail::extent ? cells.empty()
                                               : std::ranges::equal(cells, expected[i]))
              << i;
          ++i;
        });
        EXPECT_EQ(i, count);
      }
      for (std::uint64_t i = 0; i < std::min<std::uint64_t>(count, 20); ++i)
        EXPECT_TRUE(sampler.animal(ensemble, first + i) == expected[i]) << i;
    }
  }
}

TEST(Sampler, FollowsItsDefinitionAtSmallSizes) {
  expect_definition(generate, {1, 2, 3, 7, 24, 63, 64, 65, 66, 80, 81, 129}, 200);
}
TEST(Sampler, FollowsItsDefinitionAtLargerSizes) {
  expect_definition(generate, {300, 301, 513, 1000, 3001, 20'011}, 35);
}
TEST(Sampler, SurvivesJumpsTooLongForAByte) {
  expect_definition(edited<with_long_jumps>, {1, 40, 2000}, 20);
}
TEST(Sampler, TakesTheLongestJumpsThatFit) {
  expect_definition(edited<with_jumps_that_just_fit>, {2000}, 20);
}
TEST(Sampler, WidensToTheLeft) { expect_definition(edited<far_to_the_left>, {15'000}, 17); }
TEST(Sampler, WidensToTheRight) { expect_definition(edited<far_to_the_right>, {15'000}, 17); }
TEST(Sampler, NeverGivesUp) { expect_definition(edited<with_many_failures>, {100}, 17); }
TEST(Sampler, PassesOverPagesWithoutAStep) {
  expect_definition(edited<with_long_pauses>, {1, 3000}, 17);
}

constexpr std::array page_sizes{max_page, 2 * word_batch, word_batch, word_batch / 2};

TEST(Kernels, OutlineAPageAsItsBitsDo) {
  std::array<std::uint64_t, max_page + 2> words{};
  for (std::uint64_t index = 0; index < 200; ++index) {
    generate(stream_of(6, {}, index, Purpose::walk), 0, words);
    if (index == 0) words.fill(0xffff'ffff'0000'0000);  // where the bound is reached
    const Lattice lattice = lattices[index % 2];
    const std::size_t size = page_sizes[index / 2 % page_sizes.size()];
    PageOutline expected;
    for (std::size_t bit = 64; bit < 64 * (size + 1); ++bit) {
      const auto at = [&](std::size_t i) { return (words[i / 64] >> (63 - i % 64) & 1) != 0; };
      expected.fall += at(bit) ? 1 : -1;
      expected.steps +=
          at(bit) && (lattice == Lattice::triangular || at(bit - 1) || !at(bit - 2)) ? 1 : 0;
      expected.max_depth = std::max(expected.max_depth, expected.fall);
    }
    for (const Kernels& kernels : available_kernels()) {
      const PageOutline page = kernels.outline(lattice, {words.data(), size + 1});
      EXPECT_TRUE(page.fall == expected.fall && page.steps == expected.steps &&
                  page.max_depth >= expected.max_depth)
          << kernels.name;
    }
  }
}

TEST(Kernels, SummariseWordsAsThePortableOnesDo) {
  std::array<std::uint64_t, max_page + 2> words{};
  for (std::uint64_t index = 0; index < 400; ++index) {
    generate(stream_of(7, {}, index, Purpose::walk), 0, words);
    if (index < 2) words = {0, ~0ULL, 0, 0x5555'5555'5555'5555, 0xaaaa'aaaa'aaaa'aaaa, 1};
    const std::size_t size = page_sizes[index / 2 % page_sizes.size()];
    const auto summary_by = [&](const Kernels& kernels) {
      PageSummary page{};
      kernels.summarise(lattices[index % 2], {words.data(), size + 1}, page);
      return std::array{page.end, page.trough, page.last_trough};
    };
    for (const Kernels& kernels : available_kernels())
      ASSERT_EQ(summary_by(kernels), summary_by(portable_kernels())) << kernels.name;
  }
}

TEST(Kernels, DecodeWordsAsThePortableOnesDo) {
  // The most cells and the fewest, and a 101 across the border of two words in both ways.
  constexpr std::array<std::uint64_t, 7> extremes{
      ~0ULL, 1, 2, 1ULL << 62, 1ULL << 63, 0x5555'5555'5555'5555, 0xaaaa'aaaa'aaaa'aaaa};
  constexpr std::uint8_t untouched = 0xa5;
  std::mt19937_64 random(9);
  for (std::size_t trial = 0; trial < 640; ++trial) {
    BackwardReader::Page words;
    for (std::uint64_t& word : words)
      word = random() % 2 == 0 ? random() : extremes[random() % extremes.size()];
    const std::size_t count = 1 + trial / 2 % BackwardReader::longest_page;
    const bool has_zeros = trial % 7 == 0;
    if (has_zeros) words[random() % count] = 0;
    const auto trail_by = [&](const Kernels& kernels) {
      std::vector<std::uint8_t> positions(64 * (count + 2), untouched);
      Trail trail{positions.data(), static_cast<std::uint8_t>(trial)};
      EXPECT_EQ(kernels.decode(lattices[trial % 2], {words.data(), count + 1}, trail), !has_zeros);
      if (has_zeros) return std::vector<std::uint8_t>();
      EXPECT_EQ(std::count(trail.end + 64, trail.end + 128, untouched), 64);
      positions.resize(trail.end - positions.data());
      positions.push_back(trail.position);
      return positions;
    };
    const auto expected = trail_by(portable_kernels());
    for (const Kernels& kernels : available_kernels())
      ASSERT_EQ(trail_by(kernels), expected) << kernels.name << " " << trial;
  }
}

TEST(Kernels, HaveAddersOfTheSameNames) {
  EXPECT_TRUE(std::ranges::equal(available_kernels(), cylinder::available_adders(), {},
                                 &Kernels::name, &cylinder::Adder::name));
}

TEST(Sampler, GrowsTheSameAnimalsWithoutTapesAndInTheirPlainTwin) {
  const Kernels kernels = available_kernels().front();
  Sampler sampler(8);
  PlainLane plain_lane;
  for (const Ensemble& ensemble : ensembles_of({1, 30, 5000, (1 << 20) + 1})) {
    Animal plain(ensemble.size);
    plain_lane.grow(kernels, ensemble.lattice, find_route(kernels, 8, ensemble, 3), plain.data());
    EXPECT_TRUE(sampler.animal(ensemble, 3) == plain) << describe(ensemble);
  }
}

TEST(Sampler, KeepsTheCellsOfHugeAnimalsOneAtATime) {
  const Ensemble ensemble{Lattice::triangular, Source::compact, (1 << 20) + 1};
  Sampler sampler(4);
  std::vector<Extent> extents;
  sampler.sample(ensemble, 0, 8, Detail::extent,
                 [&](const Extent& extent, Cells) { extents.push_back(extent); });
  std::size_t i = 0;
  sampler.sample(ensemble, 0, 8, Detail::cells, [&](const Extent&, Cells cells) {
    EXPECT_TRUE(extent_of(cells) == extents[i++]);
  });
  EXPECT_EQ(i, 8);
}

TEST(Sampler, RefusesWhatIsOutOfRange) {
  Sampler sampler(0);
  EXPECT_THROW(sampler.animal({.size = 0}, 0), std::invalid_argument);
  EXPECT_THROW(sampler.animal({.size = max_size + 1}, 0), std::invalid_argument);
  EXPECT_THROW(sampler.animal({}, index_limit), std::invalid_argument);
  EXPECT_EQ(sampler.animal({.size = 9}, index_limit - 1).size(), 9);
}

TEST(Streams, ArePhiloxOnEveryInstructionSet) {
  for (const Kernels& kernels : available_kernels()) {
    std::array<std::uint64_t, max_page> words{};
    kernels.generate({}, 0, words);
    EXPECT_EQ(words[0], 0xe169c58d'6627e8d5);  // Random123's known answer for zeros
    EXPECT_EQ(words[1], 0x9b00dbd8'bc57ac4c);
    const Stream stream =
        stream_of(~0ULL, {.size = max_size}, index_limit - 1, Purpose::source_walk);
    auto plain = words;
    for (std::size_t size = 0; size <= max_page; size += word_batch / 2) {
      const std::uint64_t first = (1ULL << 32) + 3 - size / 2;  // across a carry in the counter
      kernels.generate(stream, first, {words.data(), size});
      generate(stream, first, {plain.data(), size});
      EXPECT_EQ(words, plain) << kernels.name << " " << size;
    }
  }
}

TEST(Streams, GiveEachArgumentItsOwnBits) {
  std::vector<Stream> streams{
      stream_of(0, {Lattice::triangular, Source::point, 0}, 0, Purpose::walk),
      stream_of(0, {Lattice::square, Source::compact, 0}, 0, Purpose::walk),
      stream_of(0, {.size = 0}, 0, Purpose::gas),
      stream_of(0, {.size = (1 << 30) - 1}, 0, Purpose::walk),
      stream_of(0, {.size = 0}, index_limit - 1, Purpose::walk),
      {.low = (1ULL << 44) - 1}};
  int bits = 0;
  Stream all;
  for (const Stream& stream : streams) {
    bits += count_ones(stream.low) + count_ones(stream.high);
    all = {0, all.low | stream.low, all.high | stream.high};
  }
  EXPECT_EQ(bits, 128);
  EXPECT_EQ(all.low & all.high, ~0ULL);
}

TEST(PathBits, AgreeWithCountingBitByBit) {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 3000; ++trial) {
    const std::uint64_t word = trial < 2        ? -trial
                               : trial % 2 == 0 ? random()
                                                : random() & random() << 1;
    Trough expected{-64, 0};
    for (int length = 1, ones = 0; length <= 64; ++length) {
      if ((word >> (64 - length) & 1) != 0) {
        EXPECT_EQ(length_with_ones(word, ++ones), length);
      }
      if (2 * ones - length >= expected.depth) expected = {2 * ones - length, length};
    }
    EXPECT_EQ(trough_of(word).depth, expected.depth);
    EXPECT_EQ(trough_of(word).length, expected.length);
  }
}

TEST(Sampler, GivesTheSameAnimalsAfterBeingInterrupted) {
  const Ensemble large{Lattice::square, Source::point, 1 << 20};
  const Ensemble small{Lattice::square, Source::point, 500};
  const auto extents = [](Sampler& sampler, const Ensemble& ensemble, std::uint64_t count) {
    std::vector<Extent> found;
    sampler.sample(ensemble, 0, count, Detail::extent,
                   [&](const Extent& extent, Cells) { found.push_back(extent); });
    return found;
  };
  Sampler fresh(1);
  for (const std::uint64_t count : {1, 8}) {
    Sampler sampler(1, available_kernels().front(),
                    Heartbeat([] { throw std::runtime_error("stop"); }));
    EXPECT_THROW(extents(sampler, large, count), std::runtime_error);
    EXPECT_EQ(extents(sampler, small, count), extents(fresh, small, count));
  }
}

}  // namespace
}  // namespace animals
