#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <numeric>

#include "framework/job/choose_stripes.hpp"
#include "framework/plan/read_plan.hpp"
#include "framework/plan/shard.hpp"

namespace experiments {
namespace {

Stripes any_stripes() {
  return {*rc::gen::inRange(1U, 20U), *rc::gen::inRange(0U, 12U), *rc::gen::inRange(0U, 4U)};
}

/// The samples of each shard, dealt one at a time.
std::vector<std::vector<std::uint64_t>> dealt_by_hand(const Stripes& stripes, std::uint64_t shards,
                                                      std::uint64_t samples) {
  std::vector<std::vector<std::uint64_t>> hands(shards);
  std::uint64_t next = 0;
  for (std::uint64_t round = 1, length = stripes.length; next < samples; ++round) {
    for (std::uint64_t place = 0; place < shards; ++place) {
      for (std::uint64_t i = 0; i < length && next < samples; ++i)
        hands[(place + shards - stripes.shift % shards) % shards].push_back(next++);
    }
    if (stripes.doubling > 0 && round % stripes.doubling == 0) length *= 2;
  }
  return hands;
}

TEST(Shards, HoldWhatIsDealtThemOneSampleAtATime) {
  EXPECT_TRUE(rc::check([] {
    const Stripes stripes = any_stripes();
    const std::uint64_t count = *rc::gen::inRange(1, 12);
    const std::uint64_t samples = *rc::gen::resize(100, rc::gen::inRange(1, 3000));
    const auto hands = dealt_by_hand(stripes, count, samples);
    for (std::uint64_t index = 0; index < count; ++index) {
      const Shard shard{index, count, true};
      const std::uint64_t share = shard.share(stripes, samples);
      std::vector<std::uint64_t> hand;
      while (hand.size() < share) {
        const Range range =
            shard.locate(stripes, {hand.size(), std::min<std::uint64_t>(7, share - hand.size())});
        for (std::uint64_t i = range.first; i < range.end(); ++i) hand.push_back(i);
      }
      RC_ASSERT(hand == hands[index]);
    }
  }));
}

TEST(Shards, AgreeOnlyWhereEverySampleIsTheSame) {
  EXPECT_TRUE(rc::check([] {
    const Stripes one = any_stripes();
    const Stripes other = any_stripes();
    const Shard shard{*rc::gen::inRange(0U, 2U), *rc::gen::inRange(2U, 4U), true};
    const Range own{*rc::gen::inRange(0U, 4U), *rc::gen::inRange(0U, 9U)};
    bool is_same = true;
    for (std::uint64_t row = own.first; row < own.end(); ++row)
      is_same = is_same && shard.locate(one, {row, 1}) == shard.locate(other, {row, 1});
    RC_ASSERT(shard.agrees(one, other, own) == is_same);
  }));
}

TEST(Shards, OfUnknownCostAreEvenAtAnyCount) {
  Plan plan = read_plan("sizes: 10\nsamples: 1", "a");
  EnsemblePlan& ensemble = plan.ensembles[0];
  ensemble.is_timed = true;
  for (const std::uint64_t count : {2, 7, 1000}) {
    for (ensemble.samples = 1; ensemble.samples < max_samples; ensemble.samples *= 3) {
      std::vector<std::uint64_t> shares;
      for (std::uint64_t index = 0; index < count; ++index) {
        Shard shard{index, count, true};
        complete_assignment(plan, shard);
        shares.push_back(shard.samples_of(ensemble));
      }
      const auto [least, most] = std::ranges::minmax(shares);
      EXPECT_LE(most - least, 1 + least / 16) << ensemble.samples;
      EXPECT_EQ(std::accumulate(shares.begin(), shares.end(), std::uint64_t{0}), ensemble.samples);
    }
  }
}

TEST(Shards, AreNotDealtByTheEstimatesOfCost) {
  for (const char* config :
       {"sizes: [10, 2e6]\nobservables: holes", "experiment: pyramids\nsizes: 20",
        "experiment: gas\nside: 6\nactivities: 1\nburn_in: 5"}) {
    Plan plan = read_plan(std::string(config) + "\nsamples: 9", "a");
    Shard before{0, 2, true};
    Shard after = before;
    complete_assignment(plan, before);
    for (EnsemblePlan& ensemble : plan.ensembles) ensemble.work = ensemble.batch = 77;
    complete_assignment(plan, after);
    EXPECT_TRUE(before.assignment == after.assignment) << config;
  }
}

}  // namespace
}  // namespace experiments
