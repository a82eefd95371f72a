// Files, with every failure reported, and replacement that a crash cannot leave half done.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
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

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::uint64_t size() const;
  /// False once `path` has been removed, or leads to another file.
  [[nodiscard]] bool is_at(const Path& path) const;
  [[nodiscard]] bool is_in_place() const { return is_at(path_); }
  /// Tells it its new name. Opening that again would fail if the file had been removed meanwhile.
  void was_renamed(const Path& path) { path_ = path; }
  /// Writes the file again where it was opened, with a warning, and goes on with that copy. What is
  /// there now is kept under another name, unless it is a copy of this file's start.
  void restore();

  /// Fewer than `count` bytes only at the end of the file.
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const;
  void write(std::uint64_t offset, std::string_view bytes) const;
  void truncate(std::uint64_t size) const;
  void sync() const;
  /// Takes the group, mode and access list of `other`, as far as that exists and this is allowed.
  /// `more` are further bits of the mode.
  void take_access_of(const Path& other, unsigned more = 0) const;

 private:
  [[nodiscard]] bool starts_with(const File& other) const;
  [[noreturn]] void give_up(std::string_view action) const;

  Path path_;
  int descriptor_;
};

/// Makes sure that a file's entry in its folder is on the disk.
void sync_folder_of(const Path& path);

inline constexpr std::string_view draft_suffix = ".tmp";

/// A file being written under a temporary name, which is removed unless `publish` is called. It
/// starts empty, and is open to the same people as the file that it is to replace.
class Draft {
 public:
  explicit Draft(Path target);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  [[nodiscard]] const Path& path() const { return path_; }
  /// Puts the file, which must be closed, in the place of the target in one step. `last_check` may
  /// still prevent that, by throwing.
  void publish(const std::function<void()>& last_check = {}) const;

 private:
  Path target_;
  Path path_;
  File file_;
};

/// Replaces a file with these bytes, or else leaves it as it was.
void write_file(const Path& path, std::string_view bytes);

/// Gives a file that is about to be replaced a second name, and returns that.
Path keep_aside(const Path& path);

/// Where a symbolic link leads, whether or not a file is there yet; any other path as it is.
Path link_target(Path path);

/// Creates the folders of an output, and follows a link to it. Refuses a place that cannot be
/// written.
Path prepare_output(const Path& path);
/// Refuses the same places, and creates nothing.
void check_output(const Path& path);
/// Refuses a file that has been made read-only. Renaming another over it would not ask.
void expect_replaceable(const Path& path);

}  // namespace experiments
