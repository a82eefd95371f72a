#include "framework/hdf5/archive.hpp"

#include <fcntl.h>
#include <hdf5.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <type_traits>

#include "framework/base/errors.hpp"
#include "framework/hdf5/chunk.hpp"
#include "framework/hdf5/global_heap.hpp"

namespace experiments::hdf5 {
namespace {

constexpr hsize_t chunk_rows = 1 << 16;
constexpr std::size_t chunks_at_once = 16;

Handle file_access() {
  H5dont_atexit();  // after a failed close, HDF5's exit handler can crash
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS), "");
  H5Pset_fapl_sec2(access);  // plain files, whatever HDF5_DRIVER says
  // No file is changed in place, so HDF5's locks could only get in the way.
  H5Pset_file_locking(access, false, true);
  // The format of 1.10 checksums its metadata, and keeps small datasets small. HDF5 takes a later
  // one only for an object that needs it, as may one that a user added and that is carried over.
  H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_LATEST);
  return access;
}

Handle with_parents() {
  Handle links(H5Pcreate(H5P_LINK_CREATE), "a group");
  H5Pset_create_intermediate_group(links, 1);
  return links;
}

/// For a file or a group. Beyond eight attributes HDF5 would move them out of the object's header,
/// and version 1.10 then crashes when a user copies the object.
Handle with_attributes_inside(hid_t kind) {
  constexpr unsigned most = 1000;
  Handle creation(H5Pcreate(kind), "a group");
  H5Pset_attr_phase_change(creation, most, most);
  return creation;
}

Handle string_type(std::size_t size) {
  Handle type(H5Tcopy(H5T_C_S1), "a string");
  H5Tset_size(type, size);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

hid_t native(Type type) { return type == Type::int32 ? H5T_NATIVE_INT32 : H5T_NATIVE_DOUBLE; }

template <class T>
constexpr Type type_of = std::is_same_v<T, double> ? Type::float64 : Type::int32;

Handle space_of(const std::vector<hsize_t>& shape) {
  return {H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), "a shape"};
}

void put_attribute(hid_t file, const std::string& object, const std::string& name, hid_t type,
                   const Handle& space, const void* data) {
  Handle attribute(H5Acreate_by_name(file, object.c_str(), name.c_str(), type, space, H5P_DEFAULT,
                                     H5P_DEFAULT, H5P_DEFAULT),
                   name);
  check(H5Awrite(attribute, type, data), name);
  attribute.close(name);
}

/// Deflate has a checksum of its own, so a damaged dataset fails to read.
Handle new_dataset(hid_t file, const std::string& path, hid_t type,
                   const std::vector<hsize_t>& shape) {
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE), path);
  H5Pset_obj_track_times(layout, false);
  if (shape.front() > 0) {
    std::vector<hsize_t> chunk = shape;
    chunk.front() = std::min(chunk.front(), chunk_rows);
    H5Pset_chunk(layout, static_cast<int>(chunk.size()), chunk.data());
    H5Pset_shuffle(layout);
    check(H5Pset_deflate(layout, 1), path);
  }
  return {
      H5Dcreate2(file, path.c_str(), type, space_of(shape), with_parents(), layout, H5P_DEFAULT),
      path};
}

void put_dataset(hid_t file, const std::string& path, hid_t type, const std::vector<hsize_t>& shape,
                 const void* data) {
  Handle dataset = new_dataset(file, path, type, shape);
  if (shape.front() > 0) check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data), path);
  dataset.close(path);
}

}  // namespace

bool is_marked_open(const Path& path) {
  constexpr std::size_t version_at = 8;
  constexpr std::size_t flags_at = 11;
  const std::string superblock = File(path, O_RDONLY | O_NONBLOCK).read(0, flags_at + 1);
  return superblock.size() > flags_at && superblock.starts_with("\x89HDF\r\n") &&
         superblock[version_at] >= 3 && superblock[flags_at] != 0;
}

void unmark(const Path& path) {
  const Handle access = file_access();
  hbool_t clears = true;
  check(H5Pset(access, "clear_status_flags", &clears), "");
  Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access), "").close("");
}

Archive Archive::create(const Path& path) {
  const Handle access = file_access();
  // No chunk waits in a cache until its dataset is closed. If a full disk fails that, HDF5 frees
  // the dataset but keeps its handle, and crashes on closing the file.
  H5Pset_cache(access, 0, 0, 0, 0);
  const Handle creation = with_attributes_inside(H5P_FILE_CREATE);
  return Archive({H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access), ""});
}

Archive Archive::open(const Path& path) {
  const Handle access = file_access();
  return Archive({H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), ""});
}

void Archive::add_group(const std::string& path) {
  const Handle creation = with_attributes_inside(H5P_GROUP_CREATE);
  Handle(H5Gcreate2(file_, path.c_str(), with_parents(), creation, H5P_DEFAULT), path).close(path);
}

bool Archive::has(const std::string& path) const {
  return check(H5Lexists(file_, path.c_str(), H5P_DEFAULT), path) > 0;
}

template <class T>
void Archive::set_attribute(const std::string& object, const std::string& name, const T& value) {
  const Handle space(H5Screate(H5S_SCALAR), name);
  if constexpr (std::is_same_v<T, std::string>) {
    const char* const text = value.c_str();
    put_attribute(file_, object, name, string_type(H5T_VARIABLE), space, &text);
  } else {
    put_attribute(file_, object, name, native(type_of<T>), space, &value);
  }
}

template <class T>
void Archive::set_attribute(const std::string& object, const std::string& name,
                            const std::vector<T>& values) {
  const Handle space = space_of({values.size()});
  if constexpr (std::is_same_v<T, std::string>) {
    std::vector<const char*> texts;
    texts.reserve(values.size());
    for (const std::string& value : values) texts.push_back(value.c_str());
    put_attribute(file_, object, name, string_type(H5T_VARIABLE), space, texts.data());
  } else {
    put_attribute(file_, object, name, native(type_of<T>), space, values.data());
  }
}

bool Archive::has_attribute(const std::string& object, const std::string& name) const {
  return check(H5Aexists_by_name(file_, object.c_str(), name.c_str(), H5P_DEFAULT), object) > 0;
}

template <class T>
T Archive::attribute(const std::string& object, const std::string& name) const {
  const std::vector<T> values = attribute_list<T>(object, name);
  if (values.size() != 1) fail("the attribute {} is not a single value", name);
  return values.front();
}

template <class T>
std::vector<T> Archive::attribute_list(const std::string& object, const std::string& name) const {
  const Handle attribute(
      H5Aopen_by_name(file_, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT), name);
  const Handle space(H5Aget_space(attribute), name);
  std::vector<T> values(check(H5Sget_simple_extent_npoints(space), name));
  if (values.empty()) return values;
  if constexpr (std::is_same_v<T, std::string>) {
    check_heap_of(attribute, name);
    std::vector<char*> texts(values.size());
    check(H5Aread(attribute, string_type(H5T_VARIABLE), static_cast<void*>(texts.data())), name);
    for (std::size_t i = 0; i < texts.size(); ++i) {
      if (texts[i] != nullptr) values[i] = texts[i];
      H5free_memory(texts[i]);
    }
  } else {
    check(H5Aread(attribute, native(type_of<T>), values.data()), name);
  }
  return values;
}

template <class T>
void Archive::write(const std::string& path, const std::vector<T>& values, std::size_t width) {
  const auto shape = width > 0 ? std::vector<hsize_t>{values.size() / width, width}
                               : std::vector<hsize_t>{values.size()};
  if constexpr (std::is_same_v<T, std::string>) {
    std::size_t size = 1;
    for (const std::string& value : values) size = std::max(size, value.size() + 1);
    std::string padded(size * values.size(), '\0');
    for (std::size_t i = 0; i < values.size(); ++i) values[i].copy(&padded[i * size], size);
    put_dataset(file_, path, string_type(size), shape, padded.data());
  } else {
    put_dataset(file_, path, native(type_of<T>), shape, values.data());
  }
}

template <class T>
std::vector<T> Archive::read(const std::string& path) const {
  const Handle dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT), path);
  std::vector<T> values(
      check(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset), path)), path));
  if (values.empty()) return values;
  if constexpr (std::is_same_v<T, std::string>) {
    const std::size_t size = H5Tget_size(Handle(H5Dget_type(dataset), path)) + 1;
    std::string padded(size * values.size(), '\0');
    check(H5Dread(dataset, string_type(size), H5S_ALL, H5S_ALL, H5P_DEFAULT, padded.data()), path);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = &padded[i * size];
  } else {
    check(H5Dread(dataset, native(type_of<T>), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), path);
  }
  return values;
}

void Archive::write_rows(const std::string& path, Type type, std::uint64_t count,
                         const std::function<std::string(Range)>& source) {
  Handle dataset = new_dataset(file_, path, native(type), {count});
  const std::size_t size = H5Tget_size(native(type));
  const hsize_t length = std::min<hsize_t>(count, chunk_rows);
  for (hsize_t offset = 0; offset < count;) {
    std::vector<std::string> chunks;
    for (hsize_t first = offset; first < count && chunks.size() < chunks_at_once; first += length) {
      chunks.push_back(source({first, std::min<std::uint64_t>(length, count - first)}));
      chunks.back().resize(length * size);
    }
    tbb::parallel_for(std::size_t{0}, chunks.size(),
                      [&](std::size_t i) { chunks[i] = pack_chunk(chunks[i], size); });
    for (const std::string& chunk : chunks) {
      check(H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, &offset, chunk.size(), chunk.data()), path);
      offset += length;
    }
  }
  dataset.close(path);
}

std::string Archive::read_rows(const std::string& path, Type type, Range range) const {
  const Handle dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT), path);
  const Handle space(H5Dget_space(dataset), path);
  if (H5Sget_simple_extent_ndims(space) != 1) fail("{} is not a column", path);
  const hsize_t first = range.first;
  const hsize_t count = range.count;
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &count, nullptr), path);
  std::string bytes(count * H5Tget_size(native(type)), '\0');
  check(H5Dread(dataset, native(type), space_of({count}), space, H5P_DEFAULT, bytes.data()), path);
  return bytes;
}

#define INSTANTIATE(T)                                                                           \
  template void Archive::set_attribute(const std::string&, const std::string&, const T&);        \
  template void Archive::set_attribute(const std::string&, const std::string&,                   \
                                       const std::vector<T>&);                                   \
  template std::vector<T> Archive::attribute_list(const std::string&, const std::string&) const; \
  template T Archive::attribute(const std::string&, const std::string&) const;                   \
  template void Archive::write(const std::string&, const std::vector<T>&, std::size_t);          \
  template std::vector<T> Archive::read(const std::string&) const;
INSTANTIATE(std::int32_t)
INSTANTIATE(double)
INSTANTIATE(std::string)
#undef INSTANTIATE

}  // namespace experiments::hdf5
