// A cell takes the *label* of a parent, and a source cell has its own number as its label. Where
// the labels of two parents meet, a union-find joins them.
#include "animals/shape/components.hpp"

#include <utility>

#include "animals/shape/sweep.hpp"

namespace animals {
namespace {

struct Label {
  std::int32_t leader = 0;
  std::int32_t cells = 0;
};

std::int32_t leader_of(Label* labels, std::int32_t label) {
  while (labels[label].leader != label)
    label = labels[label].leader = labels[labels[label].leader].leader;
  return label;
}

[[gnu::cold, gnu::noinline]] std::int32_t join(Label* labels, std::int32_t a, std::int32_t b) {
  const std::int32_t leader = leader_of(labels, a);
  return labels[leader_of(labels, b)].leader = leader;
}

class ComponentSweep {
 public:
  static constexpr std::size_t abreast = 4;

  struct Row {
    std::int32_t next = -1;  // the place after its last cell
    std::int32_t label = 0;
  };

  struct Cursor {
    Row* rows;
    Label* labels;

    /// Returns the cell's label.
    std::int32_t add(Site cell) const {
      Row* const row = rows + cell.row;
      const std::int32_t place = cell.place();
      const Row below = row[-1];
      const std::int32_t difference =
          (row->label ^ below.label) & -static_cast<int>(row->next == place);
      std::int32_t label = below.label ^ difference;
      if (cell.y == 0) [[unlikely]] {
        label = -cell.row;
      } else if ((difference & -static_cast<int>(below.next == place + 1)) != 0) [[unlikely]] {
        label = join(labels, label, below.label);
      }
      *row = {place + 1, label};
      ++labels[label].cells;
      return label;
    }
  };

  Cursor open(const Reach& reach, std::size_t /*cells*/) {
    while (std::ssize(labels_) < reach.source_size)
      labels_.push_back({.leader = static_cast<std::int32_t>(labels_.size())});
    return {cover_rows(rows_, reach), labels_.data()};
  }
  void close(const Cursor& /*cursor*/) {}
  void clear() {
    rows_.clear();
    labels_.clear();
  }

  void list_sizes(std::vector<std::int64_t>& sizes) {
    sizes.assign(labels_.size(), 0);
    for (std::int32_t label = 0; label < std::ssize(labels_); ++label)
      sizes[leader_of(labels_.data(), label)] += labels_[label].cells;
    std::erase(sizes, 0);
  }
  void report(const Extent& /*extent*/, Findings& findings) {
    list_sizes(findings.component_sizes);
  }

 private:
  Window<Row> rows_;
  std::vector<Label> labels_;
};

}  // namespace

void find_components(const Extent& extent, Cells cells, std::vector<std::int64_t>& sizes) {
  if (extent.source_size == 1) return sizes.assign(1, std::ssize(cells));
  swept<ComponentSweep>(extent, cells).list_sizes(sizes);
}

std::unique_ptr<LanePass> watch_components() { return in_lanes<ComponentSweep>(); }

std::vector<std::int32_t> label_components(const Extent& extent, Cells cells) {
  ComponentSweep sweep;
  const auto cursor = sweep.open(reach_of(extent), cells.size());
  std::vector<std::int32_t> labels;
  labels.reserve(cells.size());
  for (const Cell cell : cells) labels.push_back(cursor.add(site_of(cell)));

  std::vector<std::int32_t> numbers(extent.source_size, -1);
  std::int32_t count = 0;
  for (std::int32_t label = 0; label < extent.source_size; ++label) {
    std::int32_t& number = numbers[leader_of(cursor.labels, label)];
    if (number < 0) number = count++;
    numbers[label] = number;
  }
  for (std::int32_t& label : labels) label = numbers[label];
  return labels;
}

}  // namespace animals
