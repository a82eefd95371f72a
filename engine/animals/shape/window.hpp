// An array over a range of integers that widens at both ends.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <span>
#include <tuple>
#include <type_traits>

namespace animals {

template <class T>
class Window {
 public:
  /// Makes room from `lowest`, which is at most 0, to `highest`, which is at least 0, and returns
  /// the place of index 0. New values are T{}. Old ones may move.
  T* cover(std::int64_t lowest, std::int64_t highest) {
    if (lowest < first_ || highest >= end_) [[unlikely]]
      widen(lowest, highest);
    return origin_;
  }

  /// The values from `lowest` to `highest`.
  std::span<const T> between(std::int64_t lowest, std::int64_t highest) {
    return {cover(lowest, highest) + lowest, static_cast<std::size_t>(highest - lowest + 1)};
  }

  void clear() {
    first_ = end_ = 0;
    // Otherwise every lane would end up with room for the tallest animal that it has ever seen.
    if (capacity_ * sizeof(T) > (4 << 20)) *this = {};
  }

 private:
  static_assert(std::is_trivially_copyable_v<T>);
  struct Free {
    void operator()(T* values) const { std::free(values); }
  };

  [[gnu::noinline]] void widen(std::int64_t lowest, std::int64_t highest) {
    const std::int64_t first = lowest < first_ ? 2 * lowest - 6 : first_;
    const std::int64_t end =
        highest < end_ ? end_ : highest + 32 + std::min<std::int64_t>(highest / 2, 1024);
    if (const auto size = static_cast<std::size_t>(end - first); size > capacity_)
      reserve(size + size / 4);
    T* const origin = values_.get() - first;
    if (first < first_) std::memmove(origin + first_, values_.get(), (end_ - first_) * sizeof(T));
    std::fill(origin + first, origin + first_, T{});
    std::fill(origin + end_, origin + end, T{});
    origin_ = origin;
    first_ = first;
    end_ = end;
  }

  /// Unlike a vector, realloc moves a large block without holding it twice.
  void reserve(std::size_t capacity) {
    void* const moved = std::realloc(values_.get(), capacity * sizeof(T));
    if (moved == nullptr) throw std::bad_alloc();
    std::ignore = values_.release();
    values_.reset(static_cast<T*>(moved));
    capacity_ = capacity;
  }

  std::unique_ptr<T, Free> values_;
  T* origin_ = nullptr;
  std::size_t capacity_ = 0;
  std::int64_t first_ = 0;
  std::int64_t end_ = 0;
};

}  // namespace animals
