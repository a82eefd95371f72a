#include "storage/assembly.hpp"

#include <fcntl.h>

#include <algorithm>

namespace experiments {
namespace {

Path distinct_output(const Path& output, std::span<const Path> sources) {
  namespace fs = std::filesystem;
  check_output(output);
  const Path job = fs::weakly_canonical(fs::absolute(job_of(link_target(output))));
  for (const Path& source : sources) {
    std::error_code absent;
    if (fs::weakly_canonical(fs::absolute(link_target(source))) == job ||
        fs::equivalent(source, output, absent)) {
      refuse("the output {} is one of the shards or jobs to be read; choose another name",
             output.string());
    }
  }
  return prepare_output(output);
}

}  // namespace

Assembly::Assembly(Plan plan, const Path& output, std::span<const Path> sources)
    : plan_(std::move(plan)),
      lock_(distinct_output(output, sources)),
      scratch_(beside(target(), ".rows")),
      spool_(scratch_.path(), O_RDWR),
      accounts_(empty_accounts(plan_)) {}

void Assembly::expect_no_output() const {
  if (std::filesystem::exists(target())) {
    refuse("{} exists; choose another output, or pass --overwrite to replace it",
           target().string());
  }
}

void Assembly::add(const StoredWork& work) {
  constexpr std::uint64_t rows_at_once = 1 << 18;
  const auto places = plan_.index();
  const Reordering reorder(work.plan, plan_);
  for (std::size_t from = 0; from < work.accounts.size(); ++from) {
    const std::size_t to = places.at(work.plan.ensembles[from].path);
    accounts_[to].tally.merge(reorder(work.accounts[from].tally));
    for (const Range own : work.accounts[from].done.list()) {
      // Without rows, a shard's many stripes are not worth listing.
      if (work.shard.count == 1) accounts_[to].done.insert(own);
      for (std::uint64_t first = own.first; plan_.keeps_rows && first < own.end();
           first += rows_at_once)
        copy_rows(work, from, to, {first, std::min(rows_at_once, own.end() - first)});
    }
  }
  std::ranges::copy(work.runs, std::back_inserter(runs_));
}

/// They take their numbers in the whole.
void Assembly::copy_rows(const StoredWork& work, std::size_t from, std::size_t to, Range own) {
  Harvest harvest{.ensemble = to, .tally = Tally::empty(plan_, to)};
  for (std::uint64_t row = own.first; row < own.end(); row += harvest.ranges.back().count) {
    harvest.ranges.push_back(work.shard.locate(plan_.ensembles[to], {row, own.end() - row}));
    accounts_[to].done.insert(harvest.ranges.back());
  }
  const std::vector<Scalar>& stored = work.plan.scalars;
  for (const Scalar& scalar : plan_.scalars) {
    const auto place = std::ranges::find(stored, scalar.name, &Scalar::name);
    harvest.columns.push_back(work.rows(from, place - stored.begin(), own));
  }
  spool_.append(plan_, harvest);
}

void Assembly::write(std::optional<ResultFile> earlier) {
  std::vector<RowIndex> indices;
  indices.reserve(accounts_.size());
  for (const Account& account : accounts_) indices.emplace_back(account.done.list());
  const auto rows = [&](std::size_t ensemble, std::size_t scalar, Range range) {
    std::string bytes;
    for (std::uint64_t row = range.first; row < range.end();) {
      const Range samples = indices[ensemble].locate({row, range.end() - row});
      bytes += spool_.rows(plan_, ensemble, scalar, samples);
      row += samples.count;
    }
    return bytes;
  };
  write_result(lock_, {plan_, {}, accounts_, runs_, rows}, earlier);
}

}  // namespace experiments
