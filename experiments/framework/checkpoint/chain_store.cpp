#include "framework/checkpoint/chain_store.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <optional>
#include <system_error>

#include "animals/random/sha256.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/plan/changes.hpp"
#include "framework/storage/bytes.hpp"

namespace experiments {
namespace {

/// No record of a checkpoint has this type. Take another if the bytes of any state change.
constexpr std::uint64_t chain_record = 100;

/// All of a record but its type.
struct ChainRecord {
  std::string_view fingerprint;
  std::vector<std::string_view> digests;  // of the plug-ins
  std::string_view ensemble;
  std::uint64_t index = 0;
  std::uint64_t sample = 0;  // in the shard's own numbering
  std::uint64_t steps = 0;
  std::string_view state;

  [[nodiscard]] std::string bytes() const {
    ByteWriter writer;
    writer.number(chain_record).text(fingerprint).number(digests.size());
    for (const std::string_view digest : digests) writer.text(digest);
    writer.text(ensemble).number(index).number(sample).number(steps).text(state);
    return writer.bytes();
  }

  static std::optional<ChainRecord> parse(std::string_view bytes) {
    ByteReader reader(bytes);
    if (reader.number() != chain_record) return std::nullopt;
    const std::string_view fingerprint = reader.text();
    std::vector<std::string_view> digests;
    for (std::uint64_t left = reader.number(); left > 0; --left) digests.push_back(reader.text());
    return ChainRecord{fingerprint,     digests,         reader.text(), reader.number(),
                       reader.number(), reader.number(), reader.text()};
  }
};

std::string fingerprint_of(const Plan& plan) {
  const auto digest = animals::sha256(identity_of_samples(plan));
  return {digest.begin(), digest.begin() + 16};
}

}  // namespace

ChainStore::ChainStore(const Path& output, const Plan& plan, Shard shard)
    : path_(beside(output, chains_suffix)),
      output_(output),
      plan_(plan),
      shard_(std::move(shard)),
      places_(plan.index()),
      fingerprint_(fingerprint_of(plan)) {}

std::vector<std::string> ChainStore::read() {
  try {
    records_ = std::make_unique<RecordFile>(path_, O_RDONLY);
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::no_such_file_or_directory) return {};
    throw;
  }
  std::uint64_t foreign = 0;
  const auto [inside, at_end] = records_->scan([&](std::string_view record, std::uint64_t end) {
    if (!admit(record, end)) ++foreign;
  });
  std::vector<std::string> warnings;
  if (inside + at_end > 0) {
    warnings.push_back(fmt::format(
        "{} of {} are damaged or cut short; the work that was saved there will be done again",
        counted(inside + at_end, "byte"), path_.string()));
  }
  if (foreign > 0) {
    warnings.push_back(fmt::format(
        "{} holds {} of another job, which will not be used; those chains will run again",
        path_.string(), counted(foreign, "saved state")));
  }
  return warnings;
}

bool ChainStore::admit(std::string_view record, std::uint64_t end) {
  const auto chain = ChainRecord::parse(record);
  if (!chain || chain->fingerprint != fingerprint_) return false;
  const auto is_code_of_this_job = [&](std::string_view digest) {
    return std::ranges::count(plan_.plugins.versions, digest, &PluginFunction::digest) > 0;
  };
  const auto place = places_.find(std::string(chain->ensemble));
  if (!std::ranges::all_of(chain->digests, is_code_of_this_job) || place == places_.end())
    return false;
  const Key key{place->second, chain->sample};
  if (chain->sample >= shard_.samples_of(plan_.ensembles[key.first])) return true;  // not wanted
  const std::uint64_t all_steps = plan_.ensembles[key.first].chain.value().schedule.steps();
  if (index_of(key) != chain->index || chain->steps > all_steps) return false;
  enter(key, {{end - record.size(), record.size()}, chain->steps});
  return true;
}

std::uint64_t ChainStore::index_of(const Key& key) const {
  return shard_.locate(plan_.ensembles[key.first], {key.second, 1}).first;
}

void ChainStore::enter(const Key& key, const Entry& entry) {
  forget(key.first, {key.second, 1});
  entries_[key] = entry;
  live_bytes_ += entry.bytes.count;
}

std::map<std::uint64_t, std::uint64_t> ChainStore::steps_made(std::size_t ensemble) const {
  std::map<std::uint64_t, std::uint64_t> steps;
  const auto end = entries_.lower_bound({ensemble + 1, 0});
  for (auto entry = entries_.lower_bound({ensemble, 0}); entry != end; ++entry)
    steps[entry->first.second] = entry->second.steps;
  return steps;
}

void ChainStore::begin() { entries_.empty() ? remove() : rewrite(); }

std::vector<SavedChain> ChainStore::load(std::size_t ensemble, Range& samples) {
  std::vector<SavedChain> chains;
  std::uint64_t bytes = 0;
  const auto end = entries_.lower_bound({ensemble, samples.end()});
  for (auto found = entries_.lower_bound({ensemble, samples.first}); found != end; ++found) {
    const auto& [key, entry] = *found;
    if (bytes > max_saved_bytes_in_block) {
      samples.count = key.second - samples.first;
      break;
    }
    bytes += entry.bytes.count;
    if (const auto record = records_->read(entry.bytes.first, entry.bytes.count)) {
      chains.push_back({key.second, entry.steps, std::string(ChainRecord::parse(*record)->state)});
    } else {
      warn(fmt::format("{} was damaged during the run, so chain {} of {} will run again",
                       path_.string(), index_of(key), plan_.ensembles[ensemble].path));
    }
  }
  return chains;
}

void ChainStore::save(std::size_t ensemble, const SavedChain& chain) {
  const Key key{ensemble, chain.sample};
  ChainRecord record{fingerprint_,  {},           plan_.ensembles[ensemble].path,
                     index_of(key), chain.sample, chain.steps,
                     chain.state};
  for (const PluginFunction& function : plan_.plugins.versions) {
    if (plan_.plugins.find(function.name) == &function) record.digests.push_back(function.digest);
  }
  if (!records_) {
    records_ = std::make_unique<RecordFile>(path_, O_RDWR | O_CREAT | O_TRUNC);
    records_->file().take_access_of(output_, S_IRUSR | S_IWUSR);
    sync_folder_of(path_);
  }
  const std::string bytes = record.bytes();
  enter(key, {{append(bytes) - bytes.size(), bytes.size()}, chain.steps});
  is_synced_ = false;
}

/// The file may have been changed before the write, or even during it.
std::uint64_t ChainStore::append(std::string_view record) {
  try {
    return records_->append(record);
  } catch (const std::exception&) {
    if (records_->is_unchanged()) throw;
  }
  keep_in_place();
  return records_->append(record);
}

void ChainStore::forget(std::size_t ensemble, Range samples) {
  const auto first = entries_.lower_bound({ensemble, samples.first});
  const auto end = entries_.lower_bound({ensemble, samples.end()});
  for (auto entry = first; entry != end; ++entry) {
    live_bytes_ -= entry->second.bytes.count;
    outdated_bytes_ += entry->second.bytes.count;
  }
  entries_.erase(first, end);
}

void ChainStore::sync() {
  if (!records_) return;
  keep_in_place();
  if (!std::exchange(is_synced_, true)) records_->file().sync();
}

void ChainStore::tidy() {
  if (outdated_bytes_ > live_bytes_ / 2) rewrite();
}

void ChainStore::close() {
  if (entries_.empty()) return remove();
  if (outdated_bytes_ > 0) rewrite();
  sync();
}

void ChainStore::keep_in_place() {
  if (records_->is_unchanged() && records_->file().is_in_place()) return;
  const std::size_t before = entries_.size();
  rewrite();
  const std::size_t lost = before - entries_.size();
  warn(fmt::format("{} was removed or changed during the run, and has been written again{}",
                   path_.string(),
                   lost > 0 ? fmt::format(" without {}", counted(lost, "saved chain")) : ""));
}

void ChainStore::remove() {
  records_.reset();
  outdated_bytes_ = 0;
  std::filesystem::remove(path_);
  std::filesystem::remove(beside(path_, draft_suffix));
}

/// With the records that are in use, and still sound.
void ChainStore::rewrite() {
  const Draft draft(path_);
  auto copy = std::make_unique<RecordFile>(draft.path(), O_RDWR);
  if (!records_ || !records_->file().is_in_place())
    copy->file().take_access_of(output_, S_IRUSR | S_IWUSR);
  std::map<Key, Entry> copied;
  std::uint64_t bytes = 0;
  for (const auto& [key, entry] : entries_) {
    const auto record = records_->read(entry.bytes.first, entry.bytes.count);
    if (!record) continue;
    copied[key] = {{copy->append(*record) - record->size(), record->size()}, entry.steps};
    bytes += record->size();
  }
  draft.publish();
  copy->was_renamed(path_);
  records_ = std::move(copy);
  entries_ = std::move(copied);
  live_bytes_ = bytes;
  outdated_bytes_ = 0;
  is_synced_ = true;
}

}  // namespace experiments
