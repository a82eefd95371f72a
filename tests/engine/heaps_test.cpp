#include <gmock/gmock.h>

#include <random>
#include <set>

#include "animals/graphs/low_activity.hpp"
#include "animals/graphs/partition_function.hpp"
#include "animals/heaps/heap_series.hpp"
#include "support/graphs.hpp"

namespace animals {
namespace {

using support::random_graph;

Letters spelled(std::string_view text) {
  Letters word;
  for (const char c : text) word.push_back(c >= 'a' ? c - 'a' : c - '0');
  return word;
}

Letters random_letters(const Graph& graph, std::size_t length, std::mt19937& random) {
  Letters word(length);
  for (Vertex& letter : word) letter = random() % graph.size();
  return word;
}

/// Every word that allowed swaps of neighbouring letters reach.
std::set<Letters> class_of(const Graph& graph, const Letters& word) {
  std::set<Letters> reached{word};
  for (std::vector<Letters> waiting{word}; !waiting.empty();) {
    const Letters next = waiting.back();
    waiting.pop_back();
    for (std::size_t i = 1; i < next.size(); ++i) {
      Letters swapped = next;
      std::swap(swapped[i - 1], swapped[i]);
      if (graph.commute(next[i - 1], next[i]) && reached.insert(swapped).second)
        waiting.push_back(swapped);
    }
  }
  return reached;
}

TEST(Heaps, ThePapersHeapOnTheCube) {
  const Graph cube = cube_graph();
  const Letters word = spelled("acbegeaf");
  EXPECT_EQ(layers_of(cube, word),
            (Layers{spelled("ac"), spelled("beg"), spelled("e"), spelled("af")}));
  EXPECT_EQ(product(cube, word, spelled("c")), spelled("acbegceaf"));
  const std::vector<std::pair<const char*, const char*>> decompositions{
      {"cg", "abeeaf"}, {"aee", "cbgaf"}, {"acege", "baf"}, {"acbg", "eeaf"},
      {"acbeea", "gf"}, {"acbeg", "eaf"}, {"acbegef", "a"}, {"acbegea", "f"}};
  for (std::size_t cell = 0; cell < 8; ++cell) {
    const auto [rest, pyramid] = decompose(cube, word, cell);
    EXPECT_EQ(rest, spelled(decompositions[cell].first));
    EXPECT_EQ(pyramid, spelled(decompositions[cell].second));
  }
}

TEST(Heaps, ThePapersColouredHeap) {
  const Graph chain = path_graph(5);
  const Letters coloured = spelled("0102302302401");
  const Letters standard = spelled("0102030203241");
  EXPECT_EQ(normal_form(chain, coloured), standard);
  EXPECT_EQ(word_of(coloured_layers_of(chain, greedy_colouring(chain), standard)), coloured);
}

TEST(Heaps, AgreeWithSwappingLetters) {
  std::mt19937 random(61);
  for (int trial = 0; trial < 300; ++trial) {
    const Graph graph = random_graph(2 + trial % 4, random);
    const Letters word = random_letters(graph, trial % 7, random);
    const auto words = class_of(graph, word);
    Letters shuffled = word;
    std::shuffle(shuffled.begin(), shuffled.end(), random);
    EXPECT_EQ(are_equivalent(graph, word, shuffled), words.contains(shuffled));
    EXPECT_TRUE(words.contains(normal_form(graph, word)));
    EXPECT_TRUE(words.contains(word_of(coloured_layers_of(graph, greedy_colouring(graph), word))));
    const Letters upside_down = dual(graph, word);
    EXPECT_TRUE(words.contains({upside_down.rbegin(), upside_down.rend()}));
    EXPECT_EQ(is_strict(graph, word), std::ranges::all_of(words, [](const Letters& w) {
                return std::ranges::adjacent_find(w) == w.end();
              }));
    EXPECT_EQ(is_pyramid(graph, word),
              !word.empty() &&
                  std::ranges::all_of(words, [&](const Letters& w) { return w[0] == word[0]; }));
  }
}

TEST(Heaps, HaveTheHasseDiagramAndPyramidsOfTheirOrder) {
  std::mt19937 random(62);
  for (int trial = 0; trial < 200; ++trial) {
    const Graph graph = random_graph(2 + trial % 6, random);
    const Letters word = random_letters(graph, 12, random);
    std::array<std::array<bool, 12>, 12> below{};
    std::vector<std::pair<std::size_t, std::size_t>> arcs;
    for (std::size_t i = 12; i-- > 0;) {
      Letters pyramid{word[i]};
      for (std::size_t j = i + 1; j < 12; ++j) {
        for (std::size_t k = i + 1; k < j; ++k) below[i][j] |= below[i][k] && below[k][j];
        if (!below[i][j] && !graph.commute(word[i], word[j]))
          below[i][j] = true, arcs.emplace_back(i, j);
        if (below[i][j]) pyramid.push_back(word[j]);
      }
      const Decomposition parts = decompose(graph, word, i);
      EXPECT_EQ(parts.pyramid, pyramid);
      EXPECT_EQ(product(graph, parts.rest, parts.pyramid), normal_form(graph, word));
    }
    EXPECT_THAT(hasse_diagram(graph, word), testing::UnorderedElementsAreArray(arcs));
  }
}

TEST(HeapSeries, ThePapersCountsOnThePathOfThree) {
  EXPECT_EQ(count_heaps(path_graph(3), HeapFamily::heaps, 3), (Series{1, 3, 8, 21}));
  EXPECT_EQ(count_heaps(path_graph(3), HeapFamily::pyramids, 3), (Series{0, 3, 7, 18}));
}

TEST(HeapSeries, ObeyTheTheoremsInPartiallyCommutingVariables) {
  std::mt19937 random(63);
  for (int trial = 0; trial < 24; ++trial) {
    const Graph graph = random_graph(2 + trial % 4, random);
    const std::size_t order = graph.size() > 3 ? 4 : 5;
    const auto series = [&](HeapFamily family) {
      HeapSeries listed(graph, family, order);
      EXPECT_EQ(listed.projection(), count_heaps(graph, family, order));
      return listed;
    };
    const HeapSeries gamma = series(HeapFamily::configurations);
    const HeapSeries theta = series(HeapFamily::heaps);
    const HeapSeries pi = series(HeapFamily::pyramids);
    const HeapSeries strict = series(HeapFamily::strict_heaps);

    const HeapSeries::Terms one{{{}, 1}};
    EXPECT_TRUE((gamma.alternated() * theta).terms() == one);
    EXPECT_TRUE((theta * gamma.alternated()).terms() == one);
    EXPECT_TRUE((gamma * theta.alternated()).terms() == one);
    EXPECT_TRUE(theta.derivative().terms() == (theta * pi).terms());
    EXPECT_TRUE(gamma.derivative().terms() == (-pi.alternated() * gamma).terms());
    EXPECT_TRUE(strict.substituted(1).terms() == theta.terms());
    EXPECT_TRUE(theta.substituted(-1).terms() == strict.terms());
    EXPECT_TRUE(pi.substituted(-1).terms() == series(HeapFamily::strict_pyramids).terms());
  }
}

TEST(HeapSeries, ListEachHeapThatSomeWordGivesOnce) {
  std::mt19937 random(64);
  for (int trial = 0; trial < 30; ++trial) {
    const Graph graph = random_graph(1 + trial % 6, random);
    std::map<HeapFamily, std::set<Letters>> members;
    std::vector<Letters> words{{}};
    for (std::size_t i = 0; i < words.size(); ++i) {
      const Letters heap = normal_form(graph, words[i]);
      members[HeapFamily::heaps].insert(heap);
      if (layers_of(graph, heap).size() <= 1) members[HeapFamily::configurations].insert(heap);
      if (is_pyramid(graph, heap)) members[HeapFamily::pyramids].insert(heap);
      if (is_strict(graph, heap)) members[HeapFamily::strict_heaps].insert(heap);
      if (is_strict(graph, heap) && is_pyramid(graph, heap))
        members[HeapFamily::strict_pyramids].insert(heap);
      for (Vertex letter = 0; letter < graph.size() && heap.size() < 4; ++letter)
        words.emplace_back(Letters(words[i])).push_back(letter);
    }
    for (const auto& [family, expected] : members) {
      std::vector<Letters> listed;
      list_heaps(graph, family, 4, [&](const Letters& heap) { listed.push_back(heap); });
      EXPECT_EQ(listed, std::vector(expected.begin(), expected.end()));
    }
  }
}

/// The configurations of up to `order` particles, by trying each vertex after each smaller one.
Series configurations_by_trial(const Graph& graph, std::size_t order) {
  std::vector<std::uint64_t> counts(order + 1);
  Letters occupied;
  const std::function<void(Vertex)> add_from = [&](Vertex first) {
    ++counts[occupied.size()];
    for (Vertex next = first; next < graph.size() && occupied.size() < order; ++next) {
      if (!std::ranges::all_of(occupied, [&](Vertex v) { return graph.commute(v, next); }))
        continue;
      occupied.push_back(next);
      add_from(next + 1);
      occupied.pop_back();
    }
  };
  add_from(0);
  return {counts.begin(), std::ranges::find(counts, 0)};
}

TEST(LowActivitySeries, MatchesTryingEveryConfiguration) {
  std::mt19937 random(65);
  for (int trial = 0; trial < 150; ++trial) {
    const Graph graph = random_graph(trial % 17, random);
    EXPECT_EQ(low_activity_series(graph, trial % 9), configurations_by_trial(graph, trial % 9));
  }
}

TEST(LowActivitySeries, ReachesGraphsThatAreTooWideToSweep) {
  std::mt19937 random(66);
  const Graph tangle = random_graph(120, random);
  EXPECT_EQ(partition_function(tangle, 3), configurations_by_trial(tangle, 3));
  const Graph grid = grid_graph(30, 30);
  EXPECT_EQ(partition_function(grid, 2), configurations_by_trial(grid, 2));
}

TEST(LowActivitySeries, AgreesWithTheSweep) {
  for (const Graph& graph : {grid_graph(7, 7), cycle_graph(200)}) {
    Series swept = partition_function(graph);
    swept.resize(11);
    EXPECT_EQ(low_activity_series(graph, 10), swept);
  }
}

TEST(HeapSeries, TellApartWhatProjectionCannot) {
  const Graph path = path_graph(3);
  const HeapSeries theta(path, HeapFamily::heaps, 3);
  const HeapSeries pi(path, HeapFamily::pyramids, 3);
  EXPECT_EQ((pi * theta).projection(), theta.derivative().projection());
  EXPECT_FALSE((pi * theta).terms() == theta.derivative().terms());
}

}  // namespace
}  // namespace animals
