// The passes over an animal's cells that can be made as the cells fall, so that none need be kept.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "animals/sampling/watcher.hpp"
#include "animals/shape/contacts.hpp"
#include "animals/shape/holes.hpp"
#include "animals/shape/spread.hpp"

namespace animals {

/// A set of passes. Each is named after the member of Anatomy that gives what it finds.
enum class Passes : std::uint32_t {
  none = 0,
  contacts = 1,
  spread = 2,
  hole_census = 4,
  component_sizes = 8,
  cells_by_fibre = 16,
  cells_by_layer = 32,
  closures = 64,
  component_count = 128,
};

constexpr Passes operator|(Passes a, Passes b) {
  return static_cast<Passes>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}
constexpr bool has(Passes set, Passes pass) { return (set | pass) == set; }

/// What the passes find in one animal.
struct PassResults {
  Passes made = Passes::none;  ///< the members of the others are out of date
  Contacts contacts;
  std::int64_t closures = 0;
  std::int64_t component_count = 0;
  Spread spread;
  HoleCensus hole_census;
  std::vector<std::int64_t> component_sizes;
  std::vector<std::int32_t> cells_by_fibre;
  std::vector<std::int32_t> cells_by_layer;
};
using Findings = PassResults;  ///< its name up to version 1.2

/// One pass, over the animals in all lanes.
class LanePass : public Watcher {
 public:
  /// Sets its own member of the results.
  virtual void report(std::size_t lane, const Extent& extent, PassResults& results) = 0;
};

std::unique_ptr<LanePass> watch_contacts(Lattice lattice);
std::unique_ptr<LanePass> watch_spread();
std::unique_ptr<LanePass> watch_holes(Lattice lattice, Source source);
std::unique_ptr<LanePass> watch_components(bool counts_cells);
std::unique_ptr<LanePass> watch_closures(Lattice lattice);
std::unique_ptr<LanePass> watch_fibres();
std::unique_ptr<LanePass> watch_layers();

/// Several passes together, for the animals of one lattice and source.
class LanePasses final : public LanePass {
 public:
  LanePasses(Passes passes, Lattice lattice, Source source);

  void begin(std::size_t lanes) override;
  void see(const CellBatch& batch) override;
  [[nodiscard]] bool is_brief() const override;
  void report(std::size_t lane, const Extent& extent, PassResults& results) override;

 private:
  Passes passes_;
  std::vector<std::unique_ptr<LanePass>> parts_;
};

/// The bytes that some passes take for an animal of the mean height.
std::uint64_t typical_memory(Passes passes, const Ensemble& ensemble);

}  // namespace animals
