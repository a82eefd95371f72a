// The threads that a caller lends to a computation. Results do not depend on their number.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace animals::cylinder {

struct Threads {
  /// Does one item. Tasks that run at the same time have different threads, each below `count`.
  using Task = std::function<void(std::size_t item, int thread)>;

  int count = 1;
  /// Does every item below `items`, in any order. It may throw, to abandon the computation.
  std::function<void(std::size_t items, const Task& task)> for_each = [](std::size_t items,
                                                                         const Task& task) {
    for (std::size_t item = 0; item < items; ++item) task(item, 0);
  };
};

/// Long vectors are shared out in chunks of this length, which stay in the cache.
inline constexpr std::size_t chunk_length = 4096;

constexpr std::size_t chunks_in(std::size_t size) {
  return (size + chunk_length - 1) / chunk_length;
}

/// Calls `visit(begin, end)` for each chunk of the indices below `size`.
template <class Visit>
void for_each_chunk(const Threads& threads, std::size_t size, Visit visit) {
  threads.for_each(chunks_in(size), [&](std::size_t chunk, int /*thread*/) {
    visit(chunk * chunk_length, std::min(size, (chunk + 1) * chunk_length));
  });
}

/// Calls `visit(index)` for each index below `size`.
template <class Visit>
void for_each_index(const Threads& threads, std::size_t size, Visit visit) {
  for_each_chunk(threads, size, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) visit(index);
  });
}

}  // namespace animals::cylinder
