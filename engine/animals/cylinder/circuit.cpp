#include "animals/cylinder/circuit.hpp"

#include <algorithm>
#include <array>
#include <compare>

namespace animals::cylinder {
namespace {

/// What the cells on the first sites of an arc leave: their new letters, and the last of them.
struct Beginning {
  Frontier letters = 0;
  bool last_cell = false;

  auto operator<=>(const Beginning&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Where a beginning goes at the next site, by that site's letter, and then without or with a cell.
using Branches = std::array<std::array<std::uint32_t, 2>, 4>;

/// Sums over the cell of one site at a time, from the last site down. A table gives the slot of the
/// sum so far for each beginning on the sites that remain.
class CircuitMaker {
 public:
  CircuitMaker(const Arc& arc, std::span<const Frontier> outputs)
      : arc_(arc), bits_(letter_bits(arc.lattice)), outputs_(outputs) {}

  Circuit make() && {
    std::vector<Beginning> beginnings{{0, arc_.cell_before}};
    for (int site = 0; site < arc_.sites; ++site) beginnings = branch(beginnings, site);
    std::vector<Slot> table;
    for (const auto& [letters, last_cell] : beginnings) {
      if (last_cell == arc_.last_cell) circuit_.inputs.push_back(letters);
      table.push_back(last_cell == arc_.last_cell ? circuit_.inputs.size() : 0);
    }
    sum_over(arc_.sites, table, outputs_, circuit_.output_slot(outputs_.size()));
    drop_unused_additions();
    return std::move(circuit_);
  }

 private:
  /// The beginnings that are one site longer, in order. Notes the branches that lead to them.
  std::vector<Beginning> branch(const std::vector<Beginning>& beginnings, int site) {
    const auto for_each_branch = [&](auto visit) {
      for (std::size_t from = 0; from < beginnings.size(); ++from) {
        for (Frontier letter = 0; letter <= low_bits(bits_); ++letter) {
          for (const bool cell : {false, true}) {
            const Frontier next =
                next_letter(arc_.lattice, letter, cell, beginnings[from].last_cell);
            visit(from, letter, Beginning{beginnings[from].letters | next << site * bits_, cell});
          }
        }
      }
    };
    std::vector<Beginning> longer;
    for_each_branch([&](std::size_t, Frontier, Beginning to) { longer.push_back(to); });
    std::sort(longer.begin(), longer.end());
    longer.erase(std::unique(longer.begin(), longer.end()), longer.end());
    std::vector<Branches>& branches = branches_.emplace_back(beginnings.size());
    for_each_branch([&](std::size_t from, Frontier letter, Beginning to) {
      branches[from][letter][to.last_cell ? 1 : 0] =
          std::lower_bound(longer.begin(), longer.end(), to) - longer.begin();
    });
    return longer;
  }

  /// Finishes some outputs that differ only on the first `sites`. Going depth first lets the slots
  /// from `free` on be used again and again, while they are in the cache.
  void sum_over(int sites, const std::vector<Slot>& table, std::span<const Frontier> outputs,
                Slot free) {
    circuit_.slots = std::max<std::size_t>(circuit_.slots, free);
    if (sites == 0) {
      const std::size_t output = outputs.data() - outputs_.data();
      if (table[0] == 0 && output == circuit_.leading_zeros) ++circuit_.leading_zeros;
      circuit_.additions.push_back({static_cast<Slot>(circuit_.output_slot(output)), table[0], 0});
      return;
    }
    const int site = sites - 1;
    const auto letter_of = [&](Frontier output) {
      return output >> site * bits_ & low_bits(bits_);
    };
    while (!outputs.empty()) {
      const Frontier letter = letter_of(outputs.front());
      const std::size_t alike = std::ranges::count(outputs, letter, letter_of);
      std::vector<Slot> sums;
      sums.reserve(branches_[site].size());
      Slot next = free;
      for (const Branches& branches : branches_[site]) {
        const Slot plain = table[branches[letter][0]];
        const Slot weighted = is_open(arc_.lattice, letter) ? table[branches[letter][1]] : 0;
        if (weighted != 0) circuit_.additions.push_back({next, plain, weighted});
        sums.push_back(weighted != 0 ? next++ : plain);
      }
      sum_over(site, sums, outputs.first(alike), next);
      outputs = outputs.subspan(alike);
    }
  }

  void drop_unused_additions() {
    std::vector<bool> is_needed(circuit_.slots);
    for (std::size_t output = 0; output < outputs_.size(); ++output)
      is_needed[circuit_.output_slot(output)] = true;
    std::vector<Addition> kept;
    for (auto one = circuit_.additions.rbegin(); one != circuit_.additions.rend(); ++one) {
      if (!is_needed[one->sum]) continue;
      is_needed[one->sum] = false;
      is_needed[one->plain] = is_needed[one->weighted] = true;
      kept.push_back(*one);
    }
    circuit_.additions = {kept.rbegin(), kept.rend()};
  }

  Arc arc_;
  int bits_;
  std::span<const Frontier> outputs_;
  std::vector<std::vector<Branches>> branches_;  // by site, then by beginning
  Circuit circuit_;
};

}  // namespace

Circuit make_circuit(const Arc& arc, std::span<const Frontier> outputs) {
  return CircuitMaker(arc, outputs).make();
}

}  // namespace animals::cylinder
