// The driver of Markov chains, and the statistics of one scalar along them.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "animals/chains/diagnostics.hpp"
#include "animals/gas/dynamics.hpp"
#include "animals/observables/animal_chain.hpp"
#include "animals/random/named_stream.hpp"

namespace animals {
namespace {

class Normals {
 public:
  explicit Normals(std::string_view name) : words_(key_of(1, name), 0) {}

  double operator()() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  double uniform() { return static_cast<double>(words_() >> 11) * 0x1p-53; }

  NamedStream words_;
};

/// With the variance 1, from equilibrium unless a start is given.
std::vector<double> autoregression(double rho, std::size_t length, Normals& normal,
                                   std::optional<double> start = {}) {
  std::vector<double> values(length);
  double x = start.value_or(normal());
  for (double& value : values) value = x = rho * x + std::sqrt(1 - rho * rho) * normal();
  return values;
}

double tau_of_autoregression(double rho) { return (1 + rho) / (2 * (1 - rho)); }

TimeSeries series_of(const std::vector<double>& values, std::uint64_t max_states = 0) {
  TimeSeries series(max_states, true);
  for (const double value : values) series.add(value);
  return series;
}

ChainSums sums_of(int chains, const std::function<std::vector<double>(int)>& values_of) {
  ChainSums sums;
  for (int index = 0; index < chains; ++index)
    sums.add(series_of(values_of(index)), start_of_chain(index));
  return sums;
}

double mean_of(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

TEST(TimeSeries, AgreesWithAllTheValuesKeptInFull) {
  Normals normal("in full");
  for (const std::size_t length : {2, 3, 16, 17, 100, 1023, 1024, 1500}) {
    const std::vector<double> values = autoregression(0.8, length, normal);
    const TimeSeries series = series_of(values, 16);
    const double mean = mean_of(values);
    EXPECT_NEAR(series.mean(), mean, 1e-13);

    const std::uint64_t stride = thinning_stride(length, 16);
    std::vector<double> thinned;
    for (std::size_t i = stride; i <= length; i += stride) thinned.push_back(values[i - 1]);
    EXPECT_EQ(series.states(), thinned);
    EXPECT_LE(thinned.size(), 16);
    EXPECT_GE(thinned.size(), std::min<std::size_t>(length, 5));
    EXPECT_EQ(stride % 2, 1);

    const std::size_t early = std::max<std::size_t>(std::bit_floor(length / 4), 1);
    const std::span all(values);
    EXPECT_NEAR(series.drift(), mean_of(all.subspan(early)) - mean_of(all.first(early)), 1e-12);

    const std::vector<BinCovariances> found = series.bin_covariances();
    ASSERT_EQ(found.size(), std::bit_width(length) - 1);
    for (std::size_t level = 0; level < found.size(); ++level) {
      std::vector<double> squares;
      std::vector<double> products;
      double last = 0;
      for (std::size_t bin = 0; bin < length >> level; ++bin) {
        const double deviation = mean_of(all.subspan(bin << level, 1 << level)) - mean;
        squares.push_back(deviation * deviation);
        if (bin > 0) products.push_back(deviation * last);
        last = deviation;
      }
      EXPECT_NEAR(found[level].variance, mean_of(squares), 1e-12);
      EXPECT_NEAR(found[level].of_neighbours, mean_of(products), 1e-12);
    }
  }
}

// Two honest errors miss more than 14 times in 80 less often than once in 100,000 times. A tau that
// is taken from single values alone fails every case with rho above 0.5.
TEST(ChainSums, GiveTheTauOfAnAutoregressionWithAnHonestError) {
  Normals normal("tau");
  for (const auto& [rho, chains] : {std::pair{0.0, 4}, {0.5, 1}, {0.9, 4}, {0.97, 10}}) {
    const double truth = tau_of_autoregression(rho);
    const auto length = static_cast<std::size_t>(1000 * truth / chains + 500);
    int misses = 0;
    int misses_of_naive = 0;
    for (int trial = 0; trial < 80; ++trial) {
      const ChainSums sums = sums_of(
          chains, [&, memory = rho](int) { return autoregression(memory, length, normal); });
      const auto [tau, error] = sums.tau(length);
      misses += std::abs(tau - truth) <= 2 * error ? 0 : 1;
      misses_of_naive += std::abs(0.5 + rho - truth) <= 2 * error ? 0 : 1;
    }
    EXPECT_LE(misses, 14) << rho;
    EXPECT_EQ(misses_of_naive > 14, rho > 0.4) << rho;
  }
}

TEST(ChainSums, FindAWeakAndSlowMode) {
  Normals normal("slow");
  const ChainSums sums = sums_of(10, [&](int) {
    std::vector<double> values = autoregression(0.99, 50'000, normal);
    for (double& value : values) value = std::sqrt(0.05) * value + std::sqrt(0.95) * normal();
    return values;
  });
  const double truth = 0.95 * 0.5 + 0.05 * tau_of_autoregression(0.99);
  EXPECT_NEAR(sums.tau(50'000).mean, truth, 0.25 * truth);  // four errors, and the window's bias
  EXPECT_NEAR(sums.variance(), 1, 0.01);
}

TEST(ChainSums, DoNotDependOnTheUnitsOrTheOrigin) {
  const auto tau_with = [](double origin, double unit) {
    Normals normal("units");
    const ChainSums sums = sums_of(4, [&](int) {
      std::vector<double> values = autoregression(0.8, 2000, normal);
      for (double& value : values) value = origin + unit * value;
      return values;
    });
    return sums.tau(2000).mean;
  };
  for (const auto& [origin, unit] : {std::pair{1e9, 1.0}, {0.0, 1e-30}, {0.0, 1e17}})
    EXPECT_NEAR(tau_with(origin, unit), tau_with(0, 1), 1e-3);
}

TEST(ChainSums, GiveNoTauThatWouldFlatterTheChains) {
  Normals normal("flatter");
  const auto tau_of = [](const ChainSums& sums) { return sums.tau(1000).mean; };
  EXPECT_EQ(tau_of(sums_of(8, [&](int) { return autoregression(-0.9, 1000, normal); })), 0.5);
  const auto one_stuck = [&](int index) {
    return index == 3 ? std::vector(1000, 0.0) : autoregression(0, 1000, normal);
  };
  for (const double gap : {0.3, 2.0}) {
    const auto apart = [&](int index) {
      std::vector<double> values = autoregression(0, 1000, normal);
      for (double& value : values) value += index % 4 < 2 ? 0 : gap;
      return values;
    };
    EXPECT_TRUE(std::isnan(tau_of(sums_of(8, apart)))) << gap;
  }
  const auto too_short = [&](int) { return autoregression(0.999, 1000, normal); };
  EXPECT_TRUE(std::isnan(tau_of(sums_of(8, one_stuck))));
  EXPECT_TRUE(std::isnan(tau_of(sums_of(8, too_short))));
}

// Each test warns a sound set of chains once in 15,000 times, so 300 sets give three warnings
// between them once in 100,000 times.
TEST(ChainSums, TellAStartThatIsRememberedFromOneThatIsNot) {
  Normals normal("starts");
  int warnings = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const ChainSums sound = sums_of(10, [&](int) { return autoregression(0.8, 300, normal); });
    warnings += (sound.drift(0) ? 1 : 0) + (sound.start_gap() ? 1 : 0);
  }
  EXPECT_LE(warnings, 2);
  const ChainSums from_above =
      sums_of(20, [&](int) { return autoregression(0.9, 500, normal, 20); });
  EXPECT_LT(from_above.drift(0).value().mean, 0);
  EXPECT_FALSE(from_above.start_gap());
  const ChainSums from_both_sides = sums_of(
      20, [&](int index) { return autoregression(0.9, 500, normal, index % 2 == 1 ? 30 : -30); });
  EXPECT_NEAR(from_both_sides.start_gap().value(), 2 * 30 * 9.0 / 500, 0.4);
}

TEST(ChainSums, AddUpExactlyInAnyOrderAndThroughText) {
  Normals normal("order");
  ChainSums forwards;
  ChainSums backwards;
  std::vector<TimeSeries> chains;
  for (int index = 0; index < 5; ++index) {
    chains.push_back(series_of(autoregression(0.5, 100, normal)));
    forwards.add(chains.back(), index % 2);
  }
  for (int index = 4; index >= 0; --index) {
    ChainSums one;
    one.add(chains[index], index % 2);
    backwards.merge(ChainSums::parse(one.text()));
  }
  EXPECT_EQ(forwards, backwards);
  for (const char* damaged : {"", "0 1 2", "0 1 1/0 1 1 1 1 1 1 1", "0 1 1 1 1 1 1 1 1 1 x 1"})
    EXPECT_THROW(ChainSums::parse(damaged), std::runtime_error) << damaged;
}

class HeightAndBonds : public AnimalChain {
 public:
  explicit HeightAndBonds(const Population& population)
      : AnimalChain(7, population, StateDetail::sorted, available_kernels().front(), {}) {}

  void measure(ChainAverages& averages) override {
    averages.add_scalar(0, value_of(observables::height, animal()));
    averages.add_scalar(1, value_of(observables::bonds, animal()));
  }

 private:
  double weigh(Anatomy& /*animal*/) override { return 0; }
};

/// A chain that is saved after every few steps, and goes on in a new object, against one that runs
/// straight through. It begins with the `shorter` schedule.
void expect_pauses_to_change_nothing(const std::function<std::unique_ptr<MarkovChain>()>& make,
                                     const ChainSchedule& shorter, const ChainSchedule& schedule) {
  const ChainAverages empty({"one", "other"}, {}, TimeSeries(8, true));
  for (const std::uint64_t index : {0, 1}) {
    const auto straight_chain = make();
    ChainDriver straight(*straight_chain, schedule, empty);
    straight.start(index);
    straight.run_to_end();

    NamedStream words(key_of(1, "pauses"), index);
    std::string saved;
    for (const ChainSchedule& part : {shorter, schedule}) {
      for (bool is_finished = false; !is_finished;) {
        const auto chain = make();
        ChainDriver driver(*chain, part, empty);
        saved.empty() ? driver.start(index) : driver.load(index, saved);
        driver.run(1 + words() % 40);
        saved = driver.save();
        is_finished = driver.is_finished();
      }
    }
    EXPECT_EQ(saved, straight.save());
  }
}

TEST(ChainDriver, GivesTheSameAnimalsWhereverItPauses) {
  for (const LayeredLattice lattice : layered_lattices) {
    for (const std::int32_t size : {1, 2, 23}) {
      for (const std::optional<Weight>& weight :
           {std::optional<Weight>(), std::optional(Weight{&observables::bonds, 0.7, "bonds"})}) {
        const auto with = [&](const ChainLength& length) {
          return Population{lattice, Source::point, size, length, weight, 30};
        };
        const auto make = [&] { return std::make_unique<HeightAndBonds>(with({20})); };
        expect_pauses_to_change_nothing(make, schedule_of(with({20, 1, 9})),
                                        schedule_of(with({20, 1, 21})));
        const ChainSchedule of_moves = schedule_of(with({20, 100}));
        expect_pauses_to_change_nothing(make, of_moves, of_moves);
      }
    }
  }
}

TEST(ChainDriver, GivesTheSameGasWhereverItPauses) {
  for (const GasLattice lattice : gas_lattices) {
    const auto make = [&] { return std::make_unique<Dynamics>(3, Gas{{lattice, 6}, 4, 50}); };
    expect_pauses_to_change_nothing(make, ChainSchedule::of_sweeps(50, 70),
                                    ChainSchedule::of_sweeps(50, 200));
  }
}

TEST(ChainDriver, RefusesAStateThatIsCutShortOrTooFarOn) {
  Dynamics gas(3, {{GasLattice::square, 6}, 4, 5});
  const ChainAverages empty({"density", "start_gap"}, {}, TimeSeries(8, true));
  ChainDriver driver(gas, ChainSchedule::of_sweeps(5, 10), empty);
  driver.start(0);
  driver.run_to_end();
  const std::string saved = driver.save();
  for (std::size_t size = 0; size < saved.size(); ++size)
    EXPECT_THROW(driver.load(0, saved.substr(0, size)), std::runtime_error);
  EXPECT_THROW(ChainDriver(gas, ChainSchedule::of_sweeps(5, 9), empty).load(0, saved),
               std::runtime_error);
}

TEST(ChainRng, DoesNotRunIntoTheStreamOfTheNextSize) {
  const auto numbers_from = [](std::int32_t size, std::uint64_t halves_used) {
    StateWriter position;
    position.put(stream_of_chain(1, {}, size, 0));
    position.put(halves_used);
    const std::string bytes = position.take();
    StateReader saved(bytes);
    ChainRng rng({}, available_kernels().front());
    rng.load(saved);
    return std::array{rng.below(1 << 30), rng.below(1 << 30)};
  };
  EXPECT_NE(numbers_from(10, 4 * blocks_in_stream), numbers_from(11, 0));
  EXPECT_NE(numbers_from(10, 4 * blocks_in_stream), numbers_from(10, 0));
}

}  // namespace
}  // namespace animals
