#include "framework/storage/file_kind.hpp"

#include <fcntl.h>

#include <system_error>

namespace experiments {

FileKind kind_of_file(const Path& path) try {
  if (!std::filesystem::is_regular_file(path)) return FileKind::other;
  const std::string start = File(path, O_RDONLY).read(0, 1 << 16);
  if (start.starts_with("\x89HDF\r\n")) return FileKind::hdf5;
  if (start.starts_with(record_marker)) return FileKind::checkpoint;
  const bool is_text = start.find('\0') == std::string::npos;
  return is_text && start.find("samples:") != std::string::npos ? FileKind::config
                                                                : FileKind::other;
} catch (const std::system_error&) {
  return FileKind::other;
}

}  // namespace experiments
