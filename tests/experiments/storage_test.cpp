#include <fcntl.h>
#include <gmock/gmock.h>

#include "framework/config/text.hpp"
#include "framework/job/job_writer.hpp"
#include "framework/plan/goals.hpp"
#include "framework/plan/read_plan.hpp"
#include "framework/scheduling/worker.hpp"
#include "framework/storage/bytes.hpp"
#include "support/scratch.hpp"

namespace experiments {
namespace {

using namespace std::chrono_literals;
using support::Scratch;
using testing::HasSubstr;
using testing::ThrowsMessage;

Plan small_plan() {
  return read_plan(
      "sizes: 40\nsamples: 30\nobservables: [height, gyration_x, hole_area, hole_sizes]\nseed: 1",
      "a");
}

MeasuredBlock measured_of(const Plan& plan, Range range) {
  const Shard whole;
  return Worker(plan, whole).measure({0, range}, false);
}

std::string contents(const Path& path) { return read_bytes(path, "file", 1 << 20); }

TEST(Bytes, CarryAMeasuredBlockWhole) {
  const Plan plan = small_plan();
  const MeasuredBlock sent = measured_of(plan, {1'000'000'000'000, 30});
  const std::string bytes = ByteWriter().measured_block(sent).bytes();
  const MeasuredBlock received = ByteReader(bytes).measured_block(plan, 0);
  EXPECT_TRUE(received.ranges == sent.ranges && received.accumulator == sent.accumulator &&
              received.columns == sent.columns);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_ANY_THROW(ByteReader(std::string_view(bytes).substr(0, size)).measured_block(plan, 0));
}

TEST(RecordFile, LosesOnlyTheRecordWithAFlippedBit) {
  const Scratch folder;
  const std::vector<std::string> records{"first", "second", "third"};
  std::vector<std::uint64_t> ends;
  ends.reserve(records.size());
  RecordFile file(folder / "j", O_RDWR | O_CREAT);
  for (const std::string& record : records) ends.push_back(file.append(record));
  const std::string whole = contents(folder / "j");
  for (std::size_t bit = 0; bit < 8 * whole.size(); ++bit) {
    std::string bytes = whole;
    bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1 << bit % 8);
    file.file().write(0, bytes);
    auto expected = records;
    expected.erase(expected.begin() + (std::ranges::upper_bound(ends, bit / 8) - ends.begin()));
    std::vector<std::string> found;
    file.scan([&](std::string_view record, std::uint64_t) { found.emplace_back(record); });
    EXPECT_EQ(found, expected) << bit;
  }
}

TEST(RecordFile, GoesOnFromATornEnd) {
  const Scratch folder;
  RecordFile(folder / "j", O_RDWR | O_CREAT).append("kept");
  const std::string one = contents(folder / "j");
  for (std::size_t torn = 0; torn < one.size(); ++torn) {
    folder.write("j", one + one.substr(0, torn));
    RecordFile file(folder / "j", O_RDWR);
    EXPECT_EQ(file.scan([](std::string_view, std::uint64_t) {}).at_end, torn);
    file.append("kept");
    EXPECT_EQ(contents(folder / "j"), one + one);
  }
}

TEST(JobWriter, PutsRowsInOrderAndCountsEachOnce) {
  const Scratch folder;
  const Plan plan = small_plan();
  for (const Range range : {Range{20, 10}, Range{0, 7}, Range{7, 13}}) {
    JobWriter writer(folder / "a.h5", plan, {}, false);
    writer.begin();
    writer.add(measured_of(plan, range));
    EXPECT_THROW(writer.add(measured_of(plan, {25, 1})), std::logic_error);
    writer.save({});
    if (is_finished(plan, {}, writer.job().totals)) writer.publish();
  }
  const MeasuredBlock whole = measured_of(plan, {0, 30});
  const ResultFile result(folder / "a.h5");
  EXPECT_TRUE(result.accumulator("square/point/n40") == whole.accumulator);
  for (std::size_t i = 0; i < 3; ++i)
    EXPECT_TRUE(result.rows("square/point/n40", i, {0, 30}) == whole.columns[i]);
  EXPECT_FALSE(std::filesystem::exists(folder / "a.h5.checkpoint"));
}

TEST(JobWriter, SavesInProportionToNewWork) {
  const Scratch folder;
  const Plan plan = read_plan("sizes: 9\nsamples: 1e6\nseed: 1", "a");
  JobWriter writer(folder / "a.h5", plan, {}, false);
  writer.begin();
  writer.add(measured_of(plan, {0, 100'000}));
  writer.save({});
  const std::string before = contents(folder / "a.h5.checkpoint");
  writer.add(measured_of(plan, {100'000, 10}));
  writer.save({});
  const std::string after = contents(folder / "a.h5.checkpoint");
  EXPECT_TRUE(after.starts_with(before));
  EXPECT_LT(after.size() - before.size(), 500);
}

TEST(JobWriter, RefusesACheckpointOfANewerFormat) {
  const Scratch folder;
  RecordFile(folder / "a.h5.checkpoint", O_RDWR | O_CREAT)
      .append(ByteWriter().number(1).number(2).bytes());
  const std::string before = contents(folder / "a.h5.checkpoint");
  EXPECT_THAT([&] { JobWriter(folder / "a.h5", small_plan(), {}, false); },
              ThrowsMessage<UsageError>(HasSubstr("format 2, which is newer")));
  EXPECT_EQ(contents(folder / "a.h5.checkpoint"), before);
}

TEST(Lock, KeepsOutASecondJobUntilReleased) {
  const Scratch folder;
  std::optional<Lock> first(folder / "a.h5");
  EXPECT_TRUE(Lock::holder(folder / "a.h5"));
  EXPECT_THAT([&] { Lock(folder / "a.h5"); },
              ThrowsMessage<std::runtime_error>(HasSubstr("another job (process")));
  EXPECT_NO_THROW(first->renew());
  first.reset();
  EXPECT_FALSE(Lock::holder(folder / "a.h5"));
  EXPECT_NO_THROW(Lock(folder / "a.h5"));
}

TEST(Lock, FromAnotherHostIsTakenOverOnlyOnceItStopsBeating) {
  const Scratch folder;
  const File file(folder / "a.h5.lock", O_RDWR | O_CREAT);
  file.write(0, "elsewhere 7 token 1\n");
  {
    const std::jthread heart([&](const std::stop_token& stop) {
      for (int beat = 2; !stop.stop_requested(); std::this_thread::sleep_for(20ms))
        file.write(0, fmt::format("elsewhere 7 token {}\n", beat++));
    });
    EXPECT_THAT([&] { Lock(folder / "a.h5"); },
                ThrowsMessage<std::runtime_error>(HasSubstr("process 7 on elsewhere")));
  }
  EXPECT_NO_THROW(Lock(folder / "a.h5", 200ms));
}

TEST(Archive, HoldsAnAttributeThatIsTooLongForTheHeaderOfItsGroup) {
  const Scratch folder;
  std::vector<std::string> paths(10'000);
  for (std::size_t i = 0; i < paths.size(); ++i) paths[i] = fmt::format("square/point/n{}", i);
  hdf5::Archive archive = hdf5::Archive::create(folder / "a.h5");
  archive.add_group("provenance");
  archive.set_attribute("provenance", "paths", paths);
  archive.close();
  EXPECT_EQ(hdf5::Archive::open(folder / "a.h5").attribute_list<std::string>("provenance", "paths"),
            paths);
}

TEST(Lock, NoticesThatItWasTakenOverAndLeavesTheNewOwnersFile) {
  const Scratch folder;
  {
    Lock lock(folder / "a.h5");
    folder.write("a.h5.lock", "elsewhere 7 token 1\n");
    EXPECT_THAT([&] { lock.renew(); },
                ThrowsMessage<std::runtime_error>(HasSubstr("has taken over")));
  }
  EXPECT_TRUE(std::filesystem::exists(folder / "a.h5.lock"));
}

}  // namespace
}  // namespace experiments
