// The layouts are those of the HDF5 File Format Specification, "Global Heap".
#include "framework/hdf5/global_heap.hpp"

#include <hdf5.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <map>
#include <vector>

#include "framework/base/errors.hpp"

namespace experiments::hdf5 {
namespace {

/// What a file holds in the place of a string.
struct [[gnu::packed]] HeapReference {
  std::uint32_t length;
  std::uint64_t collection;
  std::uint32_t index;
};

struct CollectionHeader {
  std::array<char, 8> signature;
  std::uint64_t size;  // with this header
};

struct ObjectHeader {
  std::uint16_t index;  // 0 for the free space
  std::array<char, 6> unused;
  std::uint64_t size;  // with this header only for the free space
};

/// Reading as this type gives the references themselves, and does not follow them.
hid_t reference_type() {
  static const hid_t type = [] {
    const auto leave_alone = [](hid_t from, hid_t to, H5T_cdata_t* step, size_t, size_t, size_t,
                                void*, void*, hid_t) -> herr_t {
      return step->command != H5T_CONV_INIT || H5Tget_size(from) == H5Tget_size(to) ? 0 : -1;
    };
    const hid_t opaque = check(H5Tcreate(H5T_OPAQUE, sizeof(HeapReference)), "a type");
    check(H5Tregister(H5T_PERS_SOFT, "heap references",
                      Handle(H5Tvlen_create(H5T_NATIVE_CHAR), "a type"), opaque, leave_alone),
          "a type");
    return opaque;
  }();
  return type;
}

template <class Header>
bool read_header(int descriptor, std::uint64_t offset, Header& header) {
  return ::pread(descriptor, &header, sizeof header, static_cast<off_t>(offset)) == sizeof header;
}

/// The length of each object of a collection, by its index.
using Lengths = std::map<std::uint32_t, std::uint64_t>;

/// None unless the objects fill their collection.
Lengths read_collection(int descriptor, std::uint64_t start) {
  struct stat file {};
  CollectionHeader collection{};
  if (::fstat(descriptor, &file) != 0 || !read_header(descriptor, start, collection) ||
      collection.size > file.st_size - start) {
    return {};
  }
  Lengths lengths;
  for (std::uint64_t at = sizeof collection; at + sizeof(ObjectHeader) <= collection.size;) {
    ObjectHeader object{};
    if (!read_header(descriptor, start + at, object) || object.size > collection.size) return {};
    if (object.index == 0) return at + object.size == collection.size ? lengths : Lengths();
    lengths[object.index] = object.size;
    at += sizeof object + (object.size + 7) / 8 * 8;
    if (at > collection.size) return {};
  }
  return lengths;
}

}  // namespace

void check_heap_of(const Handle& attribute, const std::string& name) {
  if (H5Tis_variable_str(Handle(H5Aget_type(attribute), name)) <= 0) return;
  std::vector<HeapReference> references(
      check(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), name)), name));
  if (references.empty()) return;
  check(H5Aread(attribute, reference_type(), references.data()), name);

  const Handle file(H5Iget_file_id(attribute), name);
  void* descriptor = nullptr;
  hsize_t base = 0;
  check(H5Fget_vfd_handle(file, H5P_DEFAULT, &descriptor), name);
  check(H5Pget_userblock(Handle(H5Fget_create_plist(file), name), &base), name);
  std::map<std::uint64_t, Lengths> collections;  // by address
  for (const HeapReference& reference : references) {
    if (reference.collection == 0) continue;
    const std::uint64_t start = base + reference.collection;
    if (!collections.contains(start))
      collections[start] = read_collection(*static_cast<int*>(descriptor), start);
    const Lengths& lengths = collections[start];
    const auto found = lengths.find(std::uint32_t{reference.index});
    if (found == lengths.end() || found->second != reference.length)
      fail("the heap that holds its attribute '{}' is damaged", name);
  }
}

}  // namespace experiments::hdf5
