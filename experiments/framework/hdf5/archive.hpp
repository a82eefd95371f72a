// The little of HDF5 that results need: groups, attributes, and columns of int32, float64 or
// strings. Failures throw std::runtime_error. HDF5 is not thread-safe, so only one thread may use
// this.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "framework/base/file.hpp"
#include "framework/hdf5/handle.hpp"
#include "framework/plan/shard.hpp"

namespace experiments::hdf5 {

enum class Type : std::uint8_t { int32, float64 };

/// A program that opens a file for writing marks it, until it closes it.
bool is_marked_open(const Path& path);
/// Takes the mark off, as h5clear does.
void unmark(const Path& path);

/// An open file. Objects are named by their paths, and groups are created as needed. In the
/// templates, T is std::int32_t, double or std::string.
class Archive {
 public:
  static Archive create(const Path& path);
  static Archive open(const Path& path);
  void close() { file_.close(""); }

  [[nodiscard]] const Handle& handle() const { return file_; }

  void add_group(const std::string& path);
  /// The object's parent must exist.
  [[nodiscard]] bool has(const std::string& path) const;

  template <class T>
  void set_attribute(const std::string& object, const std::string& name, const T& value);
  template <class T>
  void set_attribute(const std::string& object, const std::string& name,
                     const std::vector<T>& values);
  [[nodiscard]] bool has_attribute(const std::string& object, const std::string& name) const;
  template <class T>
  [[nodiscard]] T attribute(const std::string& object, const std::string& name) const;
  template <class T>
  [[nodiscard]] std::vector<T> attribute_list(const std::string& object,
                                              const std::string& name) const;

  /// A column, or a matrix if `width` is given.
  template <class T>
  void write(const std::string& path, const std::vector<T>& values, std::size_t width = 0);
  template <class T>
  [[nodiscard]] std::vector<T> read(const std::string& path) const;

  /// A column of any length, in bounded memory. `source` gives the bytes of some of its rows.
  void write_rows(const std::string& path, Type type, std::uint64_t count,
                  const std::function<std::string(Range)>& source);
  [[nodiscard]] std::string read_rows(const std::string& path, Type type, Range range) const;

 private:
  explicit Archive(Handle file) : file_(std::move(file)) {}

  Handle file_;
};

}  // namespace experiments::hdf5
