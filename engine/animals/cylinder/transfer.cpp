#include "animals/cylinder/transfer.hpp"

#include <sys/mman.h>

#include <cmath>
#include <memory>
#include <stdexcept>
#include <string>

namespace animals::cylinder {
namespace {

constexpr std::size_t batches_in(std::size_t count) {
  return (count + batch_size - 1) / batch_size;
}

/// Zeros, on large pages if the system has them: scattered accesses then find their page at once.
template <class T>
std::vector<T> on_large_pages(std::size_t size) {
  std::vector<T> values;
  values.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 2 << 20;
  void* start = values.data();
  std::size_t bytes = size * sizeof(T);
  if (std::align(page, page, start, bytes) != nullptr)
    ::madvise(start, bytes / page * page, MADV_HUGEPAGE);
#endif
  values.resize(size);
  return values;
}

/// For each word of so many bits, its place in `words` counting from 1, or 0 if it is not there.
std::vector<std::uint32_t> numbering(const std::vector<Frontier>& words, int bits) {
  std::vector<std::uint32_t> numbers(std::size_t{1} << bits);
  for (std::size_t place = 0; place < words.size(); ++place) numbers[words[place]] = place + 1;
  return numbers;
}

const Cylinder& checked(const Cylinder& cylinder) {
  if (cylinder.width < min_width || cylinder.width > max_width(cylinder.lattice)) {
    throw std::invalid_argument("a cylinder of this lattice has a width from 2 to " +
                                std::to_string(max_width(cylinder.lattice)));
  }
  return cylinder;
}

double frontier_count(Lattice lattice, int sites) {
  return std::pow(lattice == Lattice::square ? 1.7549 : 2.6181, sites);
}

}  // namespace

Transfer::Transfer(const Cylinder& cylinder, Threads threads, const Adder& adder)
    : cylinder_(checked(cylinder)),
      threads_(std::move(threads)),
      adder_(adder),
      lower_bits_(cylinder.width / 2 * letter_bits(cylinder.lattice)),
      frontiers_(least_frontiers(cylinder)) {
  std::vector<Frontier> rows;
  std::vector<bool> is_column(std::size_t{1} << lower_bits_);
  for (std::size_t i = 0; i < frontiers_.size(); ++i) {
    if (rows.empty() || rows.back() != frontiers_[i] >> lower_bits_) {
      rows.push_back(frontiers_[i] >> lower_bits_);
      row_starts_.push_back(i);
    }
    is_column[frontiers_[i] & low_bits(lower_bits_)] = true;
  }
  row_starts_.push_back(frontiers_.size());

  std::vector<Frontier> columns;
  for (Frontier word = 0; word < is_column.size(); ++word) {
    if (is_column[word]) columns.push_back(word);
  }
  const auto numbers = numbering(columns, lower_bits_);
  columns_.reserve(frontiers_.size());
  for (const Frontier frontier : frontiers_)
    columns_.push_back(numbers[frontier & low_bits(lower_bits_)] - 1);

  const auto [lattice, width] = cylinder;
  for (const bool upper_cell : {false, true}) {
    for (const bool lower_cell : {false, true}) {
      terms_.push_back({make_circuit({lattice, width - width / 2, lower_cell, upper_cell}, rows),
                        make_circuit({lattice, width / 2, upper_cell, lower_cell}, columns)});
      find_places(terms_.back());
    }
  }
}

double Transfer::estimated_size(const Cylinder& cylinder) {
  return frontier_count(cylinder.lattice, cylinder.width) / (2 * cylinder.width);
}

double Transfer::memory_needed(const Cylinder& cylinder, int threads) {
  const auto [lattice, width] = cylinder;
  const double arc = frontier_count(lattice, width - width / 2);
  // The places, then what goes with the size: the lists, the entries and the computed rows.
  return 5.5 * frontier_count(lattice, width) + 200 * estimated_size(cylinder) +
         (1500 + 600.0 * threads) * arc;
}

void Transfer::find_places(Term& term) const {
  const int all_bits = cylinder_.width * letter_bits(cylinder_.lattice);
  const auto row_numbers = numbering(term.upper.inputs, all_bits - lower_bits_);
  const auto column_numbers = numbering(term.lower.inputs, lower_bits_);
  const std::size_t rows = term.upper.inputs.size();
  term.places =
      on_large_pages<std::uint32_t>(batches_in(term.lower.inputs.size()) * rows * batch_size);
  for_each_index(threads_, frontiers_.size(), [&](std::size_t i) {
    for_each_image(cylinder_, frontiers_[i], [&](Frontier image) {
      // These count from 1, and 0 means none.
      const std::size_t row = row_numbers[image >> lower_bits_];
      const std::size_t column = column_numbers[image & low_bits(lower_bits_)];
      if (row == 0 || column == 0) return;
      const std::size_t batch = (column - 1) / batch_size;
      const std::size_t line = batch * rows + row - 1;
      term.places[line * batch_size + (column - 1) % batch_size] = i + 1;
    });
  });
}

template <class Number>
Transfer::Workspace<Number>& Transfer::workspace() {
  auto& space = std::get<Workspace<Number>>(workspaces_);
  if (space.slots.empty()) {
    std::size_t columns = 0;
    std::size_t slots = 0;
    for (const Term& term : terms_) {
      columns = std::max(columns, term.lower.inputs.size());
      slots = std::max({slots, term.upper.slots, term.lower.slots});
    }
    space.entries = on_large_pages<Number>(1 + frontiers_.size());
    space.table = on_large_pages<Batch<Number>>(batches_in(row_starts_.size() - 1) * columns);
    for (int thread = 0; thread < threads_.count; ++thread) space.slots.emplace_back(slots);
  }
  return space;
}

template <class Number>
void Transfer::run_down_columns(const Term& term, Number weight, Workspace<Number>& space) const {
  const std::size_t inputs = term.upper.inputs.size();
  const std::size_t rows = row_starts_.size() - 1;
  const std::size_t columns = term.lower.inputs.size();
  threads_.for_each(batches_in(columns), [&](std::size_t batch, int thread) {
    Batch<Number>* const slots = space.slots[thread].data();
    const Number* const entries = space.entries.data();
    const std::uint32_t* place = &term.places[batch * inputs * batch_size];
    for (std::size_t input = 1; input <= inputs; ++input) {
      for (Number& value : slots[input]) value = entries[*place++];
    }
    adder_(term.upper, weight, slots);
    const std::size_t lanes = std::min(batch_size, columns - batch * batch_size);
    for (std::size_t row = term.upper.leading_zeros / batch_size * batch_size; row < rows; ++row) {
      const Batch<Number>& output = slots[term.upper.output_slot(row)];
      Batch<Number>* const tile = &space.table[row / batch_size * columns + batch * batch_size];
      for (std::size_t lane = 0; lane < lanes; ++lane) tile[lane][row % batch_size] = output[lane];
    }
  });
}

template <class Number>
void Transfer::run_along_rows(const Term& term, Number weight, Workspace<Number>& space,
                              std::span<Number> product) const {
  const std::size_t rows = row_starts_.size() - 1;
  const std::size_t columns = term.lower.inputs.size();
  const std::size_t skipped = term.upper.leading_zeros / batch_size;
  threads_.for_each(batches_in(rows) - skipped, [&](std::size_t item, int thread) {
    const std::size_t batch = skipped + item;
    Batch<Number>* const slots = space.slots[thread].data();
    for (std::size_t column = 0; column < columns; ++column)
      slots[1 + column] = space.table[batch * columns + column];
    adder_(term.lower, weight, slots);
    const Batch<Number>* const outputs = slots + term.lower.output_slot(0);
    for (std::size_t row = batch * batch_size; row < std::min(rows, (batch + 1) * batch_size);
         ++row) {
      for (std::size_t i = row_starts_[row]; i < row_starts_[row + 1]; ++i)
        product[i] = product[i] + outputs[columns_[i]][row % batch_size];
    }
  });
}

template <class Number>
void Transfer::multiply(Number weight, std::span<const Number> vector, std::span<Number> product) {
  Workspace<Number>& space = workspace<Number>();
  for_each_index(threads_, frontiers_.size(), [&](std::size_t i) {
    space.entries[i + 1] = vector[i];
    product[i] = {};
  });
  for (const Term& term : terms_) {
    run_down_columns(term, weight, space);
    run_along_rows(term, weight, space, product);
  }
}

template void Transfer::multiply(double, std::span<const double>, std::span<double>);
template void Transfer::multiply(Wide, std::span<const Wide>, std::span<Wide>);

}  // namespace animals::cylinder
