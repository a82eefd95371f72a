// Grows one animal from decoded positions: the fast twin of PlainLane, for when there are too few
// animals to fill the lanes, or they are too large to grow together.
#pragma once

#include <optional>

#include "animals/sampling/decoder.hpp"
#include "animals/sampling/skyline.hpp"
#include "animals/sampling/watcher.hpp"

namespace animals {

class SingleLane {
 public:
  /// The cells go to `cells` or to `watcher`, of which one at least is null. A jump too long for a
  /// byte gives no extent.
  std::optional<Extent> grow(const Kernels& kernels, const Ensemble& ensemble, const Route& route,
                             Cell* cells, const Heartbeat& heartbeat, Watcher* watcher);

 private:
  /// Drops so many more cells, unless a jump is too long.
  template <class Note>
  bool advance(const Kernels& kernels, Lattice lattice, std::size_t steps, Walkers& walkers,
               Note note);

  Decoder decoder_;
  Skyline skyline_{1};
};

}  // namespace animals
