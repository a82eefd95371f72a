#include "animals/chains/averages.hpp"

#include <algorithm>

namespace animals {
namespace {

std::size_t place_of_saved(const std::vector<std::string>& names, StateReader& saved) {
  const auto name = std::ranges::find(names, saved.get_text());
  if (name == names.end()) throw std::runtime_error("a saved chain has other observables");
  return name - names.begin();
}

}  // namespace

ChainAverages::ChainAverages(std::vector<std::string> scalars, std::vector<std::string> profiles,
                             const TimeSeries& empty)
    : scalar_names_(std::move(scalars)),
      profile_names_(std::move(profiles)),
      scalars_(scalar_names_.size(), empty),
      profiles_(profile_names_.size()) {}

void ChainAverages::clear() {
  for (TimeSeries& series : scalars_) series.clear();
  std::ranges::fill(profiles_, ProfileTotal{});
}

void ChainAverages::save(StateWriter& saved) const {
  for (std::size_t i = 0; i < scalars_.size(); ++i) {
    saved.put_text(scalar_names_[i]);
    scalars_[i].save(saved);
  }
  for (std::size_t i = 0; i < profiles_.size(); ++i) {
    saved.put_text(profile_names_[i]);
    saved.put_list(profiles_[i].sums);
    saved.put(profiles_[i].count);
  }
}

void ChainAverages::load(StateReader& saved) {
  for (std::size_t i = 0; i < scalars_.size(); ++i)
    scalars_[place_of_saved(scalar_names_, saved)].load(saved);
  for (std::size_t i = 0; i < profiles_.size(); ++i) {
    ProfileTotal& total = profiles_[place_of_saved(profile_names_, saved)];
    saved.get_list(total.sums);
    saved.get(total.count);
  }
}

std::vector<double> ChainAverages::mean_profile(std::size_t number) const {
  auto [means, count] = profiles_[number];
  for (double& mean : means) mean /= static_cast<double>(count);
  return means;
}

}  // namespace animals
