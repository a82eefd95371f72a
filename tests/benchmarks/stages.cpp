// The parts of a run, each by itself: the limit that dropping sets, the sampler on each instruction
// set, a chain's moves, and what a row costs the leader.
#include <benchmark/benchmark.h>

#include "animals/pyramids/chain.hpp"
#include "animals/pyramids/plain_pyramid.hpp"
#include "animals/sampling/sampler.hpp"
#include "animals/sampling/skyline.hpp"
#include "framework/job/job_writer.hpp"
#include "framework/plan/read_plan.hpp"
#include "framework/scheduling/worker.hpp"
#include "framework/storage/bytes.hpp"
#include "kinds/instruction_set.hpp"

namespace {

using namespace animals;
using namespace experiments;

/// Only the kernel that drops cells, on steps that are ready. Items are cells.
void dropping(benchmark::State& state) {
  constexpr std::size_t steps = 32 * tile_steps;
  const Kernels kernels = chosen_kernels();
  Skyline skyline(lane_count);
  skyline.cover(2 * steps);
  PerLane<std::vector<std::uint8_t>> positions;
  Walkers start;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    for (const Cell cell : Sampler(1).animal({.size = steps + 1}, lane))
      positions[lane].push_back(static_cast<std::uint8_t>(cell.x));
    start.origin[lane] = skyline.origin(lane);
  }
  while (state.KeepRunningBatch(steps * lane_count)) {
    Walkers walkers = start;
    for (std::size_t done = 0; done < steps; done += tile_steps) {
      Tile tile{.steps = tile_steps};
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        tile.positions[lane] = &positions[lane][done];
      kernels.drop(tile, walkers, skyline.slots());
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      skyline.clear(lane, walkers.min_x[lane], walkers.max_x[lane]);
  }
}
BENCHMARK(dropping);

/// Widths and heights, by size and by the set of kernels. Items are cells.
void sampling(benchmark::State& state) {
  constexpr std::int64_t count = 4 * lane_count;
  const Ensemble ensemble{.size = static_cast<std::int32_t>(state.range(0))};
  const Kernels kernels = available_kernels()[state.range(1)];
  state.SetLabel(std::string(kernels.name));
  Sampler sampler(1, kernels);
  for (std::uint64_t first = 0; state.KeepRunningBatch(count * ensemble.size); first += count)
    sampler.sample(ensemble, first, count, Detail::extent, [](const Extent&, Cells) {});
}
void sizes_and_sets(benchmark::internal::Benchmark* benchmark) {
  for (const std::int64_t size : {64, 1000, 65'536}) {
    for (std::int64_t set = 0; set < std::ssize(available_kernels()); ++set)
      benchmark->Args({size, set});
  }
}
BENCHMARK(sampling)->Apply(sizes_and_sets);

/// Moves of a chain on pyramids, each with its measurement.
template <class State>
void moving(benchmark::State& state) {
  constexpr std::int64_t moves = 200;
  const auto size = static_cast<std::int32_t>(state.range(1));
  Chain<State> chain(1, layered_lattices[state.range(0)], size);
  chain.start(0, 16);
  while (state.KeepRunningBatch(moves)) benchmark::DoNotOptimize(chain.mean_shape(moves + 1));
}
void chains(benchmark::internal::Benchmark* benchmark) {
  for (const std::int64_t size : {100, 1000, 10'000, 100'000}) {
    for (const std::int64_t lattice : {0, 2, 4}) benchmark->Args({lattice, size});
  }
}
BENCHMARK(moving<Pyramid>)->Apply(chains);
BENCHMARK(moving<PlainPyramid>)->Apply(chains);

/// Rows of width and height through the checkpoint, to the disk. Items are rows.
void writing(benchmark::State& state) {
  constexpr std::int64_t rows = 1 << 17;
  const Path folder = prepare_output("stages-scratch/job.h5").parent_path();
  const Plan plan = read_plan("sizes: 1024\nseed: 1\nsamples: 1e15", "job");
  const Shard whole;
  const std::string message =
      ByteWriter().measured_block(Worker(plan, whole).measure({0, {0, rows}}, false)).bytes();
  JobWriter writer(folder / "job.h5", plan, whole, true);
  writer.begin();
  for (std::int64_t done = 0; state.KeepRunningBatch(rows); done += rows) {
    MeasuredBlock measured = ByteReader(message).measured_block(plan, 0);
    measured.ranges[0].first = done;
    writer.add(std::move(measured));
    if (done + rows == state.max_iterations) writer.save({});
  }
  writer.unlock();
  std::filesystem::remove_all(folder);
}
BENCHMARK(writing)->Iterations(1 << 25)->UseRealTime();

}  // namespace
