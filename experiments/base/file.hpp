// Files, with every failure reported, and replacement that a crash cannot leave half done.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace experiments {

using Path = std::filesystem::path;

/// `path` with `suffix` added to its name.
inline Path beside(Path path, std::string_view suffix) { return path += suffix; }

/// An open file. Failures throw std::system_error, naming the file and the cause.
class File {
 public:
  /// `flags` are those of open(2).
  File(Path path, int flags);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::uint64_t size() const;

  /// Fewer than `count` bytes only at the end of the file.
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const;
  void write(std::uint64_t offset, std::string_view bytes) const;
  void truncate(std::uint64_t size) const;
  void sync() const;

 private:
  [[noreturn]] void give_up(std::string_view action) const;

  Path path_;
  int descriptor_;
};

/// Makes sure that a file's entry in its folder is on the disk.
void sync_folder_of(const Path& path);

/// A file being written under a temporary name, which is removed unless `publish` is called.
class Draft {
 public:
  explicit Draft(Path target) : target_(std::move(target)), path_(beside(target_, ".tmp")) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  [[nodiscard]] const Path& path() const { return path_; }
  /// Puts the file, which must be closed, in the place of the target in one step.
  void publish() const;

 private:
  Path target_;
  Path path_;
};

/// Replaces a file with these bytes, or else leaves it as it was.
void write_file(const Path& path, std::string_view bytes);

/// Where a symbolic link leads, whether or not a file is there yet; any other path as it is.
Path link_target(Path path);

/// Creates the folders of an output, and follows a link to it. Refuses a place that cannot be
/// written.
Path prepare_output(const Path& path);
/// Refuses the same places, and creates nothing.
void check_output(const Path& path);

}  // namespace experiments
