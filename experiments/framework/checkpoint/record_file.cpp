#include "framework/checkpoint/record_file.hpp"

#include <fcntl.h>
#include <zlib.h>

#include <array>
#include <cstddef>
#include <cstring>

#include "framework/base/errors.hpp"
#include "framework/storage/file_kind.hpp"

namespace experiments {
namespace {

struct Frame {
  std::array<char, 8> start{};
  std::uint64_t size = 0;
  std::uint32_t record_checksum = 0;
  std::uint32_t frame_checksum = 0;  // of the fields above
};
static_assert(sizeof(Frame) == 24);

std::uint32_t checksum(const void* bytes, std::size_t size) {
  return crc32_z(0, static_cast<const Bytef*>(bytes), size);
}
std::uint32_t checksum(const Frame& frame) {
  return checksum(&frame, offsetof(Frame, frame_checksum));
}

std::string frame_of(std::string_view record) {
  Frame frame{.size = record.size(), .record_checksum = checksum(record.data(), record.size())};
  record_marker.copy(frame.start.data(), record_marker.size());
  frame.frame_checksum = checksum(frame);
  return {reinterpret_cast<const char*>(&frame), sizeof frame};
}

}  // namespace

RecordFile::Damage RecordFile::scan(
    const std::function<void(std::string_view, std::uint64_t)>& visit) {
  const std::uint64_t size = file_.size();
  Damage damage;
  end_ = 0;
  for (std::uint64_t at = 0; at + sizeof(Frame) <= size;) {
    Frame frame;
    const std::string head = file_.read(at, sizeof frame);
    std::memcpy(static_cast<void*>(&frame), head.data(), head.size());
    const std::uint64_t start = at + sizeof frame;
    const bool is_framed = frame.frame_checksum == checksum(frame) && frame.size <= size - start;
    const std::string record = is_framed ? file_.read(start, frame.size) : "";
    if (is_framed && frame.record_checksum == checksum(record.data(), record.size())) {
      damage.inside += at - end_;
      last_start_ = at;
      last_frame_ = head;
      at = end_ = start + frame.size;
      visit(record, end_);
    } else {
      at = find_marker(at + 1, size);
    }
  }
  damage.at_end = size - end_;
  sound_bytes_ = end_ - damage.inside;
  return damage;
}

std::uint64_t RecordFile::find_marker(std::uint64_t from, std::uint64_t size) const {
  constexpr std::size_t stretch = 1 << 16;
  for (; from < size; from += stretch) {
    const std::size_t found = file_.read(from, stretch + record_marker.size()).find(record_marker);
    if (found != std::string::npos) return from + found;
  }
  return size;
}

std::uint64_t RecordFile::append(std::string_view record) {
  expect_unchanged();
  if (has_loose_end_) file_.truncate(end_);
  has_loose_end_ = true;  // until the whole record is written
  const std::string head = frame_of(record);
  file_.write(end_, head);
  file_.write(end_ + head.size(), record);
  expect_unchanged();  // a write beyond a cut leaves zeros before it, and no error
  has_loose_end_ = false;
  last_start_ = end_;
  last_frame_ = head;
  sound_bytes_ += head.size() + record.size();
  return end_ += head.size() + record.size();
}

std::optional<std::string> RecordFile::read(std::uint64_t start, std::uint64_t size) const {
  std::string record = file_.read(start, size);
  if (file_.read(start - sizeof(Frame), sizeof(Frame)) != frame_of(record)) return std::nullopt;
  return record;
}

void RecordFile::keep_in_place() {
  expect_unchanged();
  if (!file_.is_in_place()) file_.restore();
}

void RecordFile::verify() {
  RecordFile again(file_.path(), O_RDONLY);
  again.scan([](std::string_view /*record*/, std::uint64_t /*end*/) {});
  is_damaged_ = again.sound_bytes_ != sound_bytes_;
  expect_unchanged();
}

bool RecordFile::is_unchanged() const {
  const std::uint64_t size = file_.size();
  const bool has_its_size = has_loose_end_ ? size >= end_ : size == end_;
  return !is_damaged_ && has_its_size && file_.read(last_start_, last_frame_.size()) == last_frame_;
}

void RecordFile::expect_unchanged() const {
  if (!is_unchanged())
    fail("{} was cut short or changed during the run, so saved work is lost",
         file_.path().string());
}

}  // namespace experiments
