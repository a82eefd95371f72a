#include "tools/pictures/viewer.hpp"

#include <fmt/ranges.h>

#include "animals/observables/observable.hpp"
#include "animals/shape/hole_map.hpp"
#include "animals/words/bijection.hpp"
#include "framework/base/format.hpp"

namespace experiments {
namespace {

/// A longer word is not worth reading.
constexpr std::size_t max_cells_with_word = 400;

template <class Values>
std::string json_list(const Values& values) {
  return fmt::format("[{}]", fmt::join(values, ","));
}

/// Only numbers and this program's own words, so nothing in it needs escaping.
std::string as_json(const PlaneAnimal& animal, Colouring colouring) {
  const animals::Cells cells = animal.cells;
  animals::Anatomy anatomy(animal.lattice, cells);
  std::vector<std::int32_t> coordinates;
  for (const auto [x, y] : cells) coordinates.insert(coordinates.end(), {x, y});
  std::vector<std::int32_t> runs;
  for (const auto& [first, length, hole] :
       animals::map_holes(animal.lattice, anatomy.extent(), cells))
    runs.insert(runs.end(), {first.x, first.y, length, ink_for(hole)});
  std::vector<std::string> inks;
  inks.reserve(colourings.size());
  for (const Colouring each : colourings)
    inks.push_back(fmt::format(R"("{}":"{}")", name_of(each), fmt::join(inks_of(cells, each), "")));
  std::vector<std::string> facts{fmt::format(R"("size":{})", cells.size())};
  namespace all = animals::observables;
  for (const animals::Observable* fact : {&all::width, &all::height, &all::holes, &all::components})
    facts.push_back(fmt::format(R"("{}":{})", fact->name, fact->value(anatomy)));

  std::string json = fmt::format(
      R"({{"lattice":"{}","colouring":"{}","palette":{},"facts":{{{}}},"cells":{},"holeRuns":{},"inks":{{{}}})",
      name_of(animal.lattice), name_of(colouring), json_list(palette), fmt::join(facts, ","),
      json_list(coordinates), json_list(runs), fmt::join(inks, ","));
  if (cells.size() <= max_cells_with_word) {
    const animals::Word word = animals::word_of(cells, animal.lattice);
    json += fmt::format(R"(,"word":"{}","parents":{})", animals::mark_unmatched(word),
                        json_list(animals::lopsided_tree(word)));
  }
  return json + "}";
}

}  // namespace

void write_viewer(const PlaneAnimal& animal, Colouring colouring, const Path& path) {
  std::string page(viewer_page);
  // From the end back, so that a title is never taken for a gap to fill.
  for (const auto& [gap, text] : {std::pair{"{{animal}}", as_json(animal, colouring)},
                                  {"{{title}}", markup_text(animal.title)}}) {
    page.replace(page.find(gap), std::string_view(gap).size(), text);
  }
  write_file(path, page);
}

}  // namespace experiments
