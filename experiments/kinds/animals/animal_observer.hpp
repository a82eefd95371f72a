// Measures the selected observables on animals, for one thread.
#pragma once

#include <memory>
#include <vector>

#include "kinds/animals/selection.hpp"
#include "plugins/plugin.hpp"

namespace experiments {

/// The values go to Measurements, or to the ChainAverages of a chain.
template <class Destination>
class AnimalObserver {
 public:
  AnimalObserver(std::shared_ptr<const Selection> selection, const animals::Heartbeat& heartbeat)
      : selection_(std::move(selection)) {
    for (const Selection::Group& group : selection_->groups) {
      const auto record = [this, &group](std::size_t output, std::span<const double> values) {
        group.slots[output].add(values, *destination_);
      };
      callers_.push_back(
          group.functions.front().plugin->caller(group.functions, record, heartbeat));
    }
  }
  AnimalObserver(const AnimalObserver&) = delete;
  AnimalObserver& operator=(const AnimalObserver&) = delete;
  ~AnimalObserver() = default;

  void set_context(const SampleContext& context) {
    for (const auto& caller : callers_) caller->context = context;
  }

  /// The values of plug-ins may not come until `finish`.
  void observe(std::uint64_t index, animals::Anatomy& animal, Destination& destination) {
    const Selection& selection = *selection_;
    for (std::size_t i = 0; i < selection.scalars.size(); ++i) {
      if (selection.scalars[i] != nullptr)
        destination.add_scalar(i, value_of(*selection.scalars[i], animal));
    }
    for (std::size_t i = 0; i < selection.profiles.size(); ++i) {
      if (selection.profiles[i] == nullptr) continue;
      counts_.clear();
      selection.profiles[i]->counts(animal, counts_);
      destination.add_profile(i, std::span<const std::int64_t>(counts_));
    }
    destination_ = &destination;
    for (const auto& caller : callers_) caller->observe(index, animal.coordinates());
  }

  /// As for a Caller.
  std::int32_t* room_for(std::size_t animals, std::size_t stride) {
    for (const auto& caller : callers_) {
      if (std::int32_t* const room = caller->room_for(animals, stride)) return room;
    }
    return nullptr;
  }

  void finish() {
    for (const auto& caller : callers_) caller->finish();
  }

 private:
  std::shared_ptr<const Selection> selection_;
  std::vector<std::unique_ptr<Caller>> callers_;
  Destination* destination_ = nullptr;
  std::vector<std::int64_t> counts_;
};

}  // namespace experiments
