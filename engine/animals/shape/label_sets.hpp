// A union-find over the cells of a source, which label the components of an animal.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace animals {

class LabelSets {
 public:
  [[nodiscard]] std::int32_t size() const { return static_cast<std::int32_t>(leaders_.size()); }
  /// The number of sets.
  [[nodiscard]] std::int32_t count() const { return size() - joins_; }

  void clear() {
    leaders_.clear();
    joins_ = 0;
  }
  /// Adds the next label, in a set of its own.
  void add() { leaders_.push_back(size()); }

  /// The label that stands for the set of this one.
  std::int32_t leader(std::int32_t label) {
    while (leaders_[label] != label) label = leaders_[label] = leaders_[leaders_[label]];
    return label;
  }

  /// Returns the leader of both, which is that of the first.
  [[gnu::noinline]] std::int32_t join(std::int32_t first, std::int32_t second) {
    first = leader(first);
    second = leader(second);
    joins_ += first != second ? 1 : 0;
    return leaders_[second] = first;
  }

  /// Turns the number of cells with each label into the number in each set.
  void gather(std::vector<std::int64_t>& sizes) {
    for (std::int32_t label = 0; label < size(); ++label)
      sizes[leader(label)] += std::exchange(sizes[label], 0);
    std::erase(sizes, 0);
  }

 private:
  std::vector<std::int32_t> leaders_;
  std::int32_t joins_ = 0;
};

}  // namespace animals
