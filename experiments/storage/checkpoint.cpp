#include "storage/checkpoint.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "storage/bytes.hpp"

namespace experiments {
namespace {

enum RecordType : std::uint8_t { plan_record = 1, run_record = 2, harvest_record = 3 };

Run read_run(ByteReader& reader) {
  const auto text = [&] { return std::string(reader.text()); };
  const auto small = [&] { return static_cast<std::int32_t>(reader.number()); };
  return {text(), text(), small(), small(), small(), std::bit_cast<double>(reader.number()),
          text(), text()};
}

}  // namespace

Checkpoint::Checkpoint(const Path& path, int flags) : journal_(path, flags) {
  std::string config;
  damage_ = journal_.scan([&](std::string_view record, std::uint64_t end) {
    ByteReader reader(record);
    const std::uint64_t type = reader.number();
    if (type == plan_record) {
      check_format_version(static_cast<std::int64_t>(reader.number()), path);
      config = reader.text();
      const std::string_view shard = reader.text();
      shard_ = shard.empty() ? Shard{} : Shard::parse(shard);
    } else if (type == run_record) {
      record_run(runs_, read_run(reader));
    } else if (type == harvest_record) {
      harvests_.push_back({end - record.size(), record.size()});
    }
  });
  if (!config.empty()) plan_ = stored_plan(config, path);
}

void Checkpoint::replay(const Plan& plan, std::span<Account> accounts) {
  const auto places = plan.index();
  for (const Range& bytes : harvests_) {
    const std::string record = journal_.file().read(bytes.first, bytes.count);
    ByteReader reader(record);
    reader.number();
    // Were the latest declaration lost, a harvest could lie outside the plan.
    const auto place = places.find(std::string(reader.text()));
    if (place == places.end()) continue;
    const Harvest harvest = reader.harvest(plan, place->second);
    const std::uint64_t cap = shard_.samples_of(plan.ensembles[harvest.ensemble]);
    if (std::ranges::all_of(harvest.ranges, [&](Range range) { return range.end() <= cap; }) &&
        accounts[harvest.ensemble].enter(harvest.ranges, harvest.tally)) {
      index_rows(harvest, bytes.end());
    }
  }
}

void Checkpoint::declare(const Plan& plan, const Shard& shard) {
  if (plan_ && plan_->config() == plan.config() && damage_.inside == 0) return;
  ByteWriter writer;
  writer.number(plan_record).number(format_version).text(plan.config()).text(shard.name());
  // Twice, because it is the one record without which the others are of no use.
  journal_.append(writer.bytes());
  journal_.append(writer.bytes());
}

void Checkpoint::append(const Plan& plan, const Harvest& harvest) {
  ByteWriter writer;
  writer.number(harvest_record).text(plan.ensembles[harvest.ensemble].path).harvest(harvest);
  index_rows(harvest, journal_.append(writer.bytes()));
}

void Checkpoint::append(const Run& run) {
  ByteWriter writer;
  writer.number(run_record)
      .text(run.started)
      .text(run.host)
      .number(run.process)
      .number(run.threads)
      .number(run.ranks);
  writer.number(std::bit_cast<std::uint64_t>(run.seconds)).text(run.kernels).text(run.commit);
  journal_.append(writer.bytes());
}

void Checkpoint::index_rows(const Harvest& harvest, std::uint64_t record_end) {
  if (harvest.columns.empty()) return;
  Piece piece{.columns_offset = record_end};
  for (const std::string& column : harvest.columns) piece.columns_offset -= column.size();
  for (const Range& range : harvest.ranges) piece.column_length += range.count;
  for (const Range& range : harvest.ranges) {
    piece.count = range.count;
    pieces_[{harvest.ensemble, range.first}] = piece;
    piece.place += range.count;
  }
}

std::string Checkpoint::rows(const Plan& plan, std::size_t ensemble, std::size_t scalar,
                             Range range) const {
  std::size_t earlier_columns = 0;
  for (std::size_t i = 0; i < scalar; ++i) earlier_columns += row_size(plan.scalars[i]);
  const std::size_t size = row_size(plan.scalars[scalar]);
  std::string bytes;
  for (std::uint64_t row = range.first; row < range.end();) {
    auto found = pieces_.upper_bound({ensemble, row});
    if (found == pieces_.begin() || (--found)->first.first != ensemble) break;
    const Piece& piece = found->second;
    const std::uint64_t skipped = row - found->first.second;
    if (skipped >= piece.count) break;
    const std::uint64_t count = std::min(piece.count - skipped, range.end() - row);
    bytes += journal_.file().read(piece.columns_offset + earlier_columns * piece.column_length +
                                      (piece.place + skipped) * size,
                                  count * size);
    row += count;
  }
  if (bytes.size() != range.count * size)
    fail("the checkpoint has lost rows of {}; run again to redo them",
         plan.ensembles[ensemble].path);
  return bytes;
}

}  // namespace experiments
