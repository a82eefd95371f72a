// The chain on pyramids. Each test of its law is also shown to catch a biased chain.
#include "support/pyramids.hpp"

#include <gtest/gtest.h>

#include "animals/exact/counts.hpp"
#include "animals/exact/mean_width.hpp"
#include "animals/sampling/sampler.hpp"
#include "animals/statistics/drift.hpp"
#include "support/csv.hpp"
#include "support/statistics.hpp"

namespace animals {
namespace {

using support::all_pyramids;
using support::BiasedPyramid;
using support::key_of;
using support::piled_up;

class Pyramids : public testing::TestWithParam<LayeredLattice> {};
class SolidPyramids : public Pyramids {};
class PlanePyramids : public Pyramids {};
INSTANTIATE_TEST_SUITE_P(On, Pyramids, testing::ValuesIn(layered_lattices));
INSTANTIATE_TEST_SUITE_P(On, PlanePyramids,
                         testing::Values(layered_lattices[0], layered_lattices[1]));
INSTANTIATE_TEST_SUITE_P(On, SolidPyramids,
                         testing::ValuesIn(layered_lattices.begin() + 2, layered_lattices.end()));

TEST_P(Pyramids, MoveAsTheirPlainTwinsDo) {
  // The second is long enough for the count of lifts to wrap.
  for (const auto& [size, states] :
       {std::pair{1, 5}, {7, 70'000}, {2, 50}, {61, 900}, {500, 300}}) {
    Chain<Pyramid> fast(size, GetParam(), size);
    Chain<PlainPyramid> plain(size, GetParam(), size, available_kernels().back());
    for (const std::uint64_t index : {index_limit - 1, std::uint64_t{0}}) {
      EXPECT_EQ(fast.animal(index), plain.animal(index));
      EXPECT_EQ(fast.mean_shape(states), plain.mean_shape(states));
      EXPECT_EQ(fast.sites(), plain.sites());
    }
  }
}

using Matrix = std::map<std::string, std::map<std::string, mpq_class>>;

template <class State>
Matrix transitions(LayeredLattice lattice, int size) {
  const std::size_t steps = steps_of(lattice).size();
  const std::vector<Symmetry> turns = symmetries_of(lattice.base);
  Matrix matrix;
  for (const auto& [key, sites] : all_pyramids(lattice, size)) {
    for (int cell = 1; cell < size; ++cell) {
      auto lower = piled_up<State>(lattice, sites);
      lower.lift(cell);
      std::vector<Fibre> perches;
      for (std::size_t i = 0; i < lower.size() * steps; ++i) {
        if (const auto fibre = lower.perch(i / steps, i % steps)) perches.push_back(*fibre);
      }
      for (std::size_t i = 0; i < perches.size() * turns.size(); ++i) {
        State next = lower;
        next.drop(turns[i % turns.size()], perches[i / turns.size()]);
        matrix[key][key_of(next.sites())] +=
            mpq_class(1, (size - 1) * perches.size() * turns.size());
      }
    }
  }
  return matrix;
}

bool is_symmetric(const Matrix& matrix) {
  for (const auto& [from, row] : matrix) {
    for (const auto& [to, chance] : row) {
      if (!matrix.at(to).contains(from) || matrix.at(to).at(from) != chance) return false;
    }
  }
  return true;
}

TEST_P(Pyramids, HaveASymmetricAndConnectedTransitionMatrix) {
  const auto [base, is_extended] = GetParam();
  const int size = base == GasLattice::chain ? 7 : base == GasLattice::square ? 5 : 4;
  const Matrix matrix = transitions<Pyramid>(GetParam(), size);
  EXPECT_EQ(matrix.size(), count_layered_animals(base, is_extended, size)[size]);
  EXPECT_TRUE(is_symmetric(matrix));
  EXPECT_FALSE(is_symmetric(transitions<BiasedPyramid>(GetParam(), 4)));

  std::set<std::string> reached{matrix.begin()->first};
  for (std::vector<std::string> open{*reached.begin()}; !open.empty();) {
    for (const std::string& from : std::exchange(open, {})) {
      EXPECT_TRUE(matrix.at(from).contains(from));  // so the chain has no period
      for (const auto& [to, chance] : matrix.at(from)) {
        if (reached.insert(to).second) open.push_back(to);
      }
    }
  }
  EXPECT_EQ(reached.size(), matrix.size());
}

/// By height: the number of animals, and the sum of their gyration_across.
std::map<double, std::pair<double, double>> known_heights(LayeredLattice lattice, int size) {
  std::map<double, std::pair<double, double>> known;
  for (const auto& row : support::read_table("heights3.csv")) {
    if (row[0] == name_of(lattice) && std::stoi(row[1]) == size)
      known[std::stod(row[2])] = {std::stod(row[3]), std::stod(row[4])};
  }
  return known;
}

TEST_P(SolidPyramids, HaveTheKnownShapes) {
  for (int size = 1; size <= 6; ++size) {
    std::map<double, std::pair<double, double>> found;
    for (const auto& [key, sites] : all_pyramids(GetParam(), size)) {
      auto pyramid = piled_up<Pyramid>(GetParam(), sites);
      ASSERT_EQ(pyramid.sites(), sites);
      const auto [height, across, along] = pyramid.shape();
      found[height].first += 1;
      found[height].second += across;
      std::vector<double> layers;
      for (const Site& site : sites) layers.push_back(site.layer);
      if (size == 1) continue;
      ASSERT_NEAR(along, support::covariance_of(layers, layers) * (size - 1) / size, 1e-12);
    }
    const auto known = known_heights(GetParam(), size);
    ASSERT_EQ(found.size(), known.size());
    for (const auto& [height, sums] : known) {
      EXPECT_EQ(found[height].first, sums.first);
      EXPECT_NEAR(found[height].second, sums.second, 1e-6);
    }
  }
}

template <class State>
double whole_pyramid_deviate(LayeredLattice lattice) {
  const int size = plane_lattice(lattice) ? 6 : 4;
  std::map<std::string, double> weights;
  for (const auto& [key, sites] : all_pyramids(lattice, size)) weights[key] = 1;
  std::map<std::string, double> seen;
  Chain<State> chain(1, lattice, size);
  for (std::uint64_t index = 0; index < 20'000; ++index) ++seen[key_of(chain.animal(index))];
  return support::chi_square_deviate(seen, weights);
}

TEST_P(Pyramids, ComeOutUniform) {
  EXPECT_LT(whole_pyramid_deviate<Pyramid>(GetParam()), support::alarm_level);
  EXPECT_GT(whole_pyramid_deviate<BiasedPyramid>(GetParam()), support::alarm_level);
}

/// Of the heights at size 7, and of the mean gyration_across.
template <class State>
std::pair<double, double> shape_deviates(LayeredLattice lattice, std::uint64_t chains) {
  std::map<double, double> weights;
  double count = 0;
  double sum = 0;
  for (const auto& [height, sums] : known_heights(lattice, 7)) {
    count += weights[height] = sums.first;
    sum += sums.second;
  }
  std::map<double, double> seen;
  std::vector<double> gyrations;
  Chain<State> chain(2, lattice, 7);
  for (std::uint64_t index = 0; index < chains; ++index) {
    chain.animal(index);
    ++seen[chain.shape()[0]];
    gyrations.push_back(chain.mean_shape(30)[1]);
  }
  return {support::chi_square_deviate(seen, weights),
          support::mean_deviate(gyrations, sum / count)};
}

TEST_P(SolidPyramids, ComeOutWithTheKnownHeightsAndGyration) {
  const auto [heights, gyration] = shape_deviates<Pyramid>(GetParam(), 20'000);
  EXPECT_LT(heights, support::alarm_level);
  EXPECT_LT(gyration, support::alarm_level);
  const auto [biased_heights, biased_gyration] = shape_deviates<BiasedPyramid>(GetParam(), 5000);
  EXPECT_GT(std::max(biased_heights, biased_gyration), support::alarm_level);
}

/// Of the mean width from its formula, and of the mean height from the exact sampler's. With only
/// 20 chains the errors are rough, and each raises a false alarm once in 10,000.
template <class State>
std::pair<double, double> plane_deviates(LayeredLattice lattice, std::int32_t size, int looks) {
  const Ensemble ensemble{plane_lattice(lattice).value(), Source::point, size};
  std::vector<double> widths(20);
  std::vector<double> heights(20);
  Chain<State> chain(3, lattice, size);
  for (std::size_t index = 0; index < widths.size(); ++index) {
    chain.start(index);
    for (int look = 0; look < looks; ++look) {
      chain.advance(30);
      const Extent extent = extent_of(as_plane_animal(ensemble.lattice, chain.sites()));
      widths[index] += static_cast<double>(extent.width()) / looks;
      heights[index] += static_cast<double>(extent.height) / looks;
    }
    Sampler(3).sample(
        ensemble, index * looks * 4, looks * 4, Detail::extent,
        [&](const Extent& extent, Cells) { heights[index] -= extent.height / 4.0 / looks; });
  }
  return {support::mean_deviate(widths, mean_width(ensemble)), support::mean_deviate(heights, 0)};
}

void expect_as_from_the_exact_sampler(LayeredLattice lattice, std::int32_t size, int looks) {
  const auto [width, height] = plane_deviates<Pyramid>(lattice, size, looks);
  EXPECT_LT(width, support::alarm_level) << size;
  EXPECT_LT(height, support::alarm_level) << size;
}

TEST_P(PlanePyramids, LongChainsOfManyCellsComeOutAsFromTheExactSampler) {
  expect_as_from_the_exact_sampler(GetParam(), 10'000, 40);
}

TEST_P(PlanePyramids, ComeOutAsFromTheExactSampler) {
  expect_as_from_the_exact_sampler(GetParam(), 30, 3000);
  expect_as_from_the_exact_sampler(GetParam(), 1000, 300);
  const auto [width, height] = plane_deviates<BiasedPyramid>(GetParam(), 30, 300);
  EXPECT_GT(width, support::alarm_level);
  EXPECT_GT(height, support::alarm_level);
}

/// The check raises a false alarm once in 10,000.
TEST(Chain, IsFoundToDriftFromABadStartAndNotFromItsOwn) {
  const auto drifts = [](std::uint64_t mixing) {
    Chain<> chain(4, {}, 100);
    std::vector<std::vector<double>> columns(stage_count);
    for (std::uint64_t index = 0; index < 2500; ++index) {
      chain.start(index, mixing);
      const auto stages = watch_burn_in(
          50, [&](std::uint64_t moves) { chain.advance(moves); },
          [&] { return std::vector{chain.shape()[0]}; });
      for (std::size_t i = 0; i < stage_count; ++i) columns[i].push_back(stages[i]);
    }
    Moments moments(stage_count);
    moments.add(columns, columns[0].size());
    return find_drift(moments, 0, 0).has_value();
  };
  EXPECT_TRUE(drifts(0));
  EXPECT_FALSE(drifts(full_mixing));
}

TEST(Chain, CanBeStoppedAndUsedAgain) {
  int beats = 0;
  Chain<> chain(1, {}, 300, available_kernels().front(), Heartbeat([&] {
                  if (++beats == 100) throw std::runtime_error("stop");
                }));
  EXPECT_THROW(chain.start(0), std::runtime_error);
  EXPECT_EQ(chain.animal(5), Chain<>(1, {}, 300).animal(5));
}

TEST(Chain, RefusesWhatIsOutOfRange) {
  EXPECT_THROW(Chain<>(1, {}, 0).start(0), std::invalid_argument);
  EXPECT_THROW(Chain<>(1, {}, max_pyramid_size + 1).start(0), std::invalid_argument);
  EXPECT_THROW(Chain<>(1, {}, 5).start(index_limit), std::invalid_argument);
}

}  // namespace
}  // namespace animals
