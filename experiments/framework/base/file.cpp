#include "framework/base/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <system_error>

#include "framework/base/errors.hpp"

namespace experiments {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t bytes_at_once = 1 << 20;

/// A job that has lost its lock may still be writing to the file of this name.
const Path& vacated(const Path& path) {
  ::unlink(path.c_str());
  return path;
}

/// The first of `path`'s folders that exists.
Path nearest_folder(const Path& path) {
  std::error_code error;
  Path folder = fs::absolute(path).parent_path();
  while (!fs::exists(fs::symlink_status(folder, error)) && folder != folder.root_path())
    folder = folder.parent_path();
  return folder;
}

}  // namespace

File::File(Path path, int flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) give_up("open");
}

File::~File() { ::close(descriptor_); }

std::uint64_t File::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) give_up("examine");
  return status.st_size;
}

bool File::is_at(const Path& path) const {
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor_, &opened) == 0 && ::stat(path.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

bool File::starts_with(const File& other) const {
  for (std::uint64_t at = 0; at < other.size(); at += bytes_at_once) {
    if (!read(at, bytes_at_once).starts_with(other.read(at, bytes_at_once))) return false;
  }
  return true;
}

void File::restore() {
  const Draft draft(path_);
  File copy(draft.path(), O_RDWR);
  if (struct stat status{}; ::fstat(descriptor_, &status) == 0)
    ::fchmod(copy.descriptor_, status.st_mode);
  for (std::uint64_t at = 0; at < size(); at += bytes_at_once)
    copy.write(at, read(at, bytes_at_once));
  std::string remark;
  if (fs::exists(path_) && !starts_with(File(path_, O_RDONLY)))
    remark = "; the file that took its place is kept as " + keep_aside(path_).string();
  draft.publish();
  std::swap(descriptor_, copy.descriptor_);
  warn(fmt::format("{} was removed or replaced during the run, and has been written again{}",
                   path_.string(), remark));
}

std::string File::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t done = 0;
  while (done < count) {
    const ssize_t got =
        ::pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) give_up("read");
    if (got > 0) done += got;
  }
  bytes.resize(done);
  return bytes;
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t put =
        ::pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (put < 0 && errno != EINTR) give_up("write");
    if (put > 0) done += put;
  }
}

void File::truncate(std::uint64_t size) const {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) give_up("shorten");
}

void File::sync() const {
  // Some file systems have no fsync, above all for folders.
  if (::fsync(descriptor_) != 0 && errno != EINVAL && errno != ENOTSUP) give_up("write");
}

void File::take_access_of(const Path& other, unsigned more) const {
  struct stat status {};
  if (::stat(other.c_str(), &status) != 0) return;
  constexpr auto access_list = "system.posix_acl_access";
  std::string list(1 << 12, '\0');
  if (const auto size = ::getxattr(other.c_str(), access_list, list.data(), list.size()); size > 0)
    ::fsetxattr(descriptor_, access_list, list.data(), size, 0);
  // What the old group was allowed must not pass to another.
  const bool has_group = ::fchown(descriptor_, static_cast<uid_t>(-1), status.st_gid) == 0;
  const mode_t shared = has_group ? S_IRWXG : (status.st_mode & S_IRWXO) << 3;
  ::fchmod(descriptor_, (status.st_mode & (S_IRWXU | shared | S_IRWXO)) | more);
}

void File::give_up(std::string_view action) const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("cannot {} {}", action, path_.string()));
}

void sync_folder_of(const Path& path) {
  const Path folder = fs::absolute(path).parent_path();
  if (::access(folder.c_str(), R_OK) == 0) File(folder, O_RDONLY).sync();
}

Draft::Draft(Path target)
    : target_(std::move(target)),
      path_(beside(target_, draft_suffix)),
      file_(vacated(path_), O_RDWR | O_CREAT | O_EXCL) {
  file_.take_access_of(target_, S_IRUSR | S_IWUSR);
}

Draft::~Draft() {
  if (file_.is_at(path_)) ::unlink(path_.c_str());
}

void Draft::publish(const std::function<void()>& last_check) const {
  expect_replaceable(target_);
  file_.take_access_of(target_);
  file_.sync();
  if (last_check) last_check();
  if (!file_.is_at(path_)) fail("{} was removed or replaced meanwhile", path_.string());
  fs::rename(path_, target_);
  sync_folder_of(target_);
}

void write_file(const Path& path, std::string_view bytes) {
  const Draft draft(path);
  File(draft.path(), O_WRONLY | O_CREAT | O_TRUNC).write(0, bytes);
  draft.publish();
}

Path keep_aside(const Path& path) {
  Path aside = beside(path, ".earlier");
  for (int number = 2; fs::exists(aside); ++number)
    aside = beside(path, fmt::format(".earlier-{}", number));
  std::error_code no_links;
  fs::create_hard_link(path, aside, no_links);
  if (no_links) fs::copy_file(path, aside);
  return aside;
}

Path link_target(Path path) {
  for (int links = 0; links < 40 && fs::is_symlink(path); ++links)
    path = path.parent_path() / fs::read_symlink(path);
  return path;
}

void check_output(const Path& path) {
  const auto reject = [&](std::string_view why) {
    refuse("cannot write the output {}: {}", path.string(), why);
  };
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::none) reject(error.message());
  if (!path.has_filename() || fs::is_directory(status)) reject("it is a folder; name a file in it");
  if (fs::exists(status) && !fs::is_regular_file(status)) reject("it is not an ordinary file");
  if (path.filename().string().size() > NAME_MAX - 40) reject("its name is too long");
  const Path folder = nearest_folder(link_target(path));
  if (fs::is_symlink(folder, error) && !fs::exists(folder, error)) {
    reject(fmt::format("{} is a link to {}, which does not exist", folder.string(),
                       fs::read_symlink(folder).string()));
  }
  if (!fs::is_directory(folder, error)) reject(folder.string() + " is not a folder");
  if (::access(folder.c_str(), W_OK | X_OK) != 0) {
    reject(folder.string() + ": " + std::generic_category().message(errno));
  }
}

void expect_replaceable(const Path& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) == 0 && (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0)
    refuse("{0} is read-only; choose another output, or allow this with chmod u+w {0}",
           path.string());
}

Path prepare_output(const Path& path) {
  check_output(path);
  Path target = link_target(path);
  try {
    fs::create_directories(fs::absolute(target).parent_path());
  } catch (const std::system_error& error) {
    refuse("cannot write the output {}: {}", path.string(), error.code().message());
  }
  return target;
}

}  // namespace experiments
