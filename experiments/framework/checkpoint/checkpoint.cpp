#include "framework/checkpoint/checkpoint.hpp"

#include <algorithm>
#include <set>
#include <system_error>

#include "framework/base/errors.hpp"
#include "framework/plan/read_plan.hpp"
#include "framework/released/held_samples.hpp"
#include "framework/released/layout.hpp"
#include "framework/storage/bytes.hpp"

namespace experiments {
namespace {

enum RecordType : std::uint8_t {
  plan_record = 1,
  run_record = 2,
  block_record = 3,
  staged_block_record = 4,
  striped_record = 5,  // a shard's stripes, and then one of the last two
  timing_record = 6,
  saved_chain_record = 7,
  stall_record = 8,
};

Run read_run(ByteReader& reader) {
  const auto text = [&] { return std::string(reader.text()); };
  const auto small = [&] { return static_cast<std::int32_t>(reader.number()); };
  return {text(), text(), small(), small(), small(), reader.real(), text(), text()};
}

/// What a record of the plan holds.
struct Declaration {
  std::string config;
  Shard shard;
  PluginRecord plugins;
  std::optional<StoredLayout> layout;
};

Declaration read_declaration(ByteReader& reader) {
  Declaration declaration{.config = std::string(reader.text())};
  if (const std::string_view shard = reader.text(); !shard.empty())
    declaration.shard = Shard::parse(shard);
  declaration.plugins = reader.plugins();
  declaration.shard.assignment = reader.assignment();
  if (!reader.is_at_end()) declaration.layout = StoredLayout::parse(reader.text());
  if (!reader.is_at_end()) declaration.plugins.values = ValueRecord::parse(reader.text());
  return declaration;
}

/// The stripes are those of a shard's block.
std::pair<std::uint64_t, std::optional<Stripes>> read_type_and_stripes(ByteReader& reader) {
  const std::uint64_t type = reader.number();
  if (type != striped_record) return {type, std::nullopt};
  const Stripes stripes = reader.stripes();
  return {reader.number(), stripes};
}

}  // namespace

Checkpoint::Checkpoint(const Path& path, int flags) : path_(path), records_(path, flags) {
  Declaration declaration;  // the last one counts
  damage_ = records_.scan([&](std::string_view record, std::uint64_t end) {
    ByteReader reader(record);
    const auto [type, stripes] = read_type_and_stripes(reader);
    if (type == plan_record) {
      check_format_version(static_cast<std::int64_t>(reader.number()), path);
      declaration = read_declaration(reader);
    } else if (type == run_record) {
      const Run run = read_run(reader);
      record_run(runs_, run);
      if (declaration.shard.assignment.empty()) record_run(runs_without_stripes_, run);
    } else if (type == timing_record) {
      while (!reader.is_at_end()) {
        const std::string ensemble(reader.text());
        timings_[ensemble] = reader.timing();
      }
    } else if (type == stall_record) {
      stalled_runs_ = reader.number();
    } else if (type == saved_chain_record) {
      const std::string ensemble(reader.text());
      saved_chains_[ensemble].insert(reader.number());
    } else if (type == block_record || type == staged_block_record) {
      const Range bytes{end - record.size(), record.size()};
      Entry entry{bytes, std::string(reader.text()), 0, stripes};
      for (const Range range : reader.ranges()) entry.end = std::max(entry.end, range.end());
      measured_blocks_.push_back(std::move(entry));
    }
  });
  const auto& [config, shard, plugins, layout] = declaration;
  if (config.empty()) return;
  shard_ = shard;
  declared_assignment_ = shard.assignment;
  plan_ = read_stored_plan(config, plugins,
                           layout ? *layout : released::layout_for(config, plugins, path), path);
  if (shard_.count > 1) infer_missing_stripes();
  find_sample_ends();
}

void Checkpoint::infer_missing_stripes() {
  const Plan& plan = plan_.value();
  std::map<std::string, std::vector<Entry*>> without_stripes;  // by ensemble
  for (Entry& entry : measured_blocks_) {
    if (!entry.stripes) without_stripes[entry.ensemble].push_back(&entry);
  }
  for (std::size_t e = 0; e < plan.ensembles.size(); ++e) {
    const std::vector<Entry*>& entries = without_stripes[plan.ensembles[e].path];
    if (entries.empty()) continue;
    const auto read_parts = [&] {
      std::vector<released::SavedSamples> parts;
      parts.reserve(entries.size());
      for (const Entry* entry : entries)
        parts.push_back(released::saved_in_block(plan, read_block(*entry, e)));
      return parts;
    };
    const released::SavedWork work{path_, plan,      plan.ensembles[e], runs_without_stripes_,
                                   "",    read_parts};
    const auto stripes = released::infer_stripes(work, shard_, warnings_);
    for (Entry* entry : entries) entry->stripes = stripes;
  }
}

/// An ensemble without declared stripes takes those of its first block. Blocks with others do not
/// count.
void Checkpoint::find_sample_ends() {
  for (const Entry& entry : measured_blocks_) {
    if (shard_.count > 1) {
      if (!entry.stripes) continue;
      shard_.assignment.emplace(entry.ensemble, *entry.stripes);
      if (shard_.assignment.at(entry.ensemble) != *entry.stripes) continue;
    }
    std::uint64_t& end = sample_ends_[entry.ensemble];
    end = std::max(end, entry.end);
  }
}

MeasuredBlock Checkpoint::read_block(const Entry& entry, std::size_t ensemble) const {
  const std::string record = records_.file().read(entry.bytes.first, entry.bytes.count);
  ByteReader reader(record);
  const std::uint64_t type = read_type_and_stripes(reader).first;
  reader.text();  // the ensemble's path
  return reader.measured_block(plan_.value(), ensemble, type == staged_block_record);
}

void Checkpoint::replay(const Plan& plan, const Shard& shard, std::span<RunningTotal> totals) {
  if (!plan_) return;
  const auto places = plan.index();
  const auto stored_places = plan_->index();
  const Reordering reorder(*plan_, plan);
  std::set<std::string> reassigned;
  for (const Entry& entry : measured_blocks_) {
    // Were the latest declaration lost, a block could lie outside the plan.
    if (!stored_places.contains(entry.ensemble) || (shard.count > 1 && !entry.stripes)) continue;
    MeasuredBlock measured = read_block(entry, stored_places.at(entry.ensemble));
    measured.ensemble = places.at(entry.ensemble);
    const EnsemblePlan& planned = plan.ensembles[measured.ensemble];
    const auto is_assigned_alike = [&](Range own) {
      return shard.agrees(entry.stripes.value_or(Stripes{}), shard.stripes_of(planned), own);
    };
    const auto is_wanted = [&](Range own) { return own.end() <= shard.samples_of(planned); };
    if (!std::ranges::all_of(measured.ranges, is_assigned_alike)) {
      reassigned.insert(entry.ensemble);
    } else if (measured.accumulator.sweeps != plan.sweeps) {
      std::ranges::copy(measured.ranges, std::back_inserter(shorter_chains_[entry.ensemble]));
    } else if (std::ranges::all_of(measured.ranges, is_wanted) &&
               totals[measured.ensemble].add(measured.ranges,
                                             reorder(std::move(measured.accumulator)))) {
      index_rows(measured, entry.bytes.end());
    }
  }
  for (const std::string& ensemble : reassigned)
    warnings_.push_back(other_assignment(path_, ensemble));
}

void Checkpoint::declare(const Plan& plan, const Shard& shard) {
  Plan declared = plan;
  for (Setting& setting : declared.settings) {
    if (setting.is_unordered)
      setting = *std::ranges::find(plan_of_records(plan).settings, setting.key, &Setting::key);
  }
  const auto record_of = [&](const Plan& any, const ShardAssignment& assignment) {
    return ByteWriter()
        .number(plan_record)
        .number(format_version)
        .text(any.config())
        .text(shard.name())
        .plugins(any.plugins)
        .assignment(assignment)
        .text(layout_of(any).text())
        .text(any.plugins.values.text())
        .bytes();
  };
  declared = read_stored_plan(declared.config(), plan.plugins, layout_of(plan), path_);
  const std::string record = record_of(declared, shard.assignment);
  const bool is_known = plan_ && record_of(*plan_, declared_assignment_) == record;
  shard_ = shard;
  declared_assignment_ = shard.assignment;
  if (is_known && damage_.inside == 0) return;
  // Twice, because it is the one record without which the others are of no use.
  records_.append(record);
  records_.append(record);
  plan_ = std::move(declared);
}

void Checkpoint::append(const Plan& plan, const MeasuredBlock& measured) {
  ByteWriter writer;
  if (shard_.count > 1)
    writer.number(striped_record).stripes(shard_.stripes_of(plan.ensembles[measured.ensemble]));
  writer.number(plan.stages() > 0 ? staged_block_record : block_record)
      .text(plan.ensembles[measured.ensemble].path)
      .measured_block(Reordering(plan, plan_of_records(plan))(measured));
  index_rows(measured, records_.append(writer.bytes()));
}

void Checkpoint::append(const Run& run) {
  ByteWriter writer;
  writer.number(run_record)
      .text(run.started)
      .text(run.host)
      .number(run.process)
      .number(run.threads)
      .number(run.ranks);
  writer.real(run.seconds).text(run.kernels).text(run.commit);
  records_.append(writer.bytes());
}

void Checkpoint::append(const Timings& timings) {
  ByteWriter writer;
  writer.number(timing_record);
  for (const auto& [ensemble, timing] : timings) writer.text(ensemble).timing(timing);
  records_.append(writer.bytes());
}

void Checkpoint::note_saved_chain(const std::string& ensemble, std::uint64_t sample) {
  if (saved_chains_[ensemble].insert(sample).second)
    records_.append(ByteWriter().number(saved_chain_record).text(ensemble).number(sample).bytes());
}

void Checkpoint::set_stalled_runs(std::uint64_t count) {
  if (std::exchange(stalled_runs_, count) != count)
    records_.append(ByteWriter().number(stall_record).number(count).bytes());
}

void Checkpoint::index_rows(const MeasuredBlock& measured, std::uint64_t record_end) {
  if (measured.columns.empty()) return;
  Piece piece{.columns_offset = record_end};
  for (const std::string& column : measured.columns) piece.columns_offset -= column.size();
  for (const Range& range : measured.ranges) piece.column_length += range.count;
  for (const Range& range : measured.ranges) {
    piece.count = range.count;
    pieces_[{measured.ensemble, range.first}] = piece;
    piece.place += range.count;
  }
}

std::string Checkpoint::rows(const Plan& plan, std::size_t ensemble, std::size_t scalar,
                             Range range) const {
  std::size_t earlier_columns = 0;
  for (const Scalar& stored : plan_of_records(plan).scalars) {
    if (stored.name == plan.scalars[scalar].name) break;
    earlier_columns += row_size(stored);
  }
  const std::size_t size = row_size(plan.scalars[scalar]);
  std::string bytes;
  for (std::uint64_t row = range.first; row < range.end();) {
    auto found = pieces_.upper_bound({ensemble, row});
    if (found == pieces_.begin() || (--found)->first.first != ensemble) break;
    const Piece& piece = found->second;
    const std::uint64_t skipped = row - found->first.second;
    if (skipped >= piece.count) break;
    const std::uint64_t count = std::min(piece.count - skipped, range.end() - row);
    bytes += records_.file().read(piece.columns_offset + earlier_columns * piece.column_length +
                                      (piece.place + skipped) * size,
                                  count * size);
    row += count;
  }
  if (bytes.size() != range.count * size)
    fail("the checkpoint has lost rows of {}; run again to redo them",
         plan.ensembles[ensemble].path);
  return bytes;
}

void open_if_present(std::optional<Checkpoint>& checkpoint, const Path& path, int flags) {
  try {
    checkpoint.emplace(path, flags);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::no_such_file_or_directory) throw;
  }
}

}  // namespace experiments
