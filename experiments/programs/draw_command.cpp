// animals draw ...
#include <map>
#include <memory>

#include "animals/pyramids/schedule.hpp"
#include "animals/random/stream.hpp"
#include "framework/base/format.hpp"
#include "framework/base/paths.hpp"
#include "framework/config/text.hpp"
#include "framework/config/values.hpp"
#include "kinds/pyramids/chain_length.hpp"
#include "kinds/pyramids/weights.hpp"
#include "programs/commands.hpp"
#include "tools/pictures/cell_list.hpp"
#include "tools/pictures/page.hpp"
#include "tools/pictures/picture.hpp"
#include "tools/pictures/solid_picture.hpp"
#include "tools/pictures/viewer.hpp"

namespace experiments {
namespace {

constexpr std::size_t max_cells_with_tree = 100'000;

struct DrawRequest {
  SampleQuery query;
  std::optional<std::uint64_t> seed;
  std::optional<double> burn_in;
  std::optional<std::string> weight;
  std::optional<Path> result;
  std::optional<std::string> word;
  Style style;
  Path output;

  [[nodiscard]] std::string ending() const {
    return output == "-" ? ".csv" : lower_case(output.extension().string());
  }
  [[nodiscard]] animals::LayeredLattice lattice() const {
    return query.lattice.value_or(animals::layered_lattices.front());
  }
};

/// That memory, or the programs that open the file, can bear.
std::size_t max_cells_in(const DrawRequest& request) {
  const std::map<std::string, std::size_t> limits{
      {".svg", 2'000'000}, {".png", 100'000'000}, {".html", 2'000'000}, {".csv", 100'000'000}};
  const auto found = limits.find(request.ending());
  if (found == limits.end())
    refuse("--output: {} must end in .svg, .png, .html or .csv, or be -",
           in_quotes(request.output.string()));
  return found->second;
}

void check_size(const DrawRequest& request, std::size_t size) {
  if (const std::size_t most = max_cells_in(request); size > most)
    refuse("a {} file can show {} cells at most", request.ending(), with_commas(most));
  if (request.style.shows_tree && size > max_cells_with_tree)
    refuse("--tree can show {} cells at most", with_commas(max_cells_with_tree));
}

void check(const DrawRequest& request, const SampleName& name) {
  check_size(request, name.ensemble.size);
}

void check(const DrawRequest& request, const ChainName& name) {
  if (name.size > animals::max_pyramid_size)
    refuse("--size: a Markov chain can have {} cells at most",
           with_commas(animals::max_pyramid_size));
  check_chain_length(name.size, name.burn_in * name.size, animals::max_chain_moves(name.size));
  check_size(request, name.size);
  if (plane_lattice(name.lattice)) return;
  if (request.ending() == ".html")
    refuse("--output: the viewer shows two dimensions; write a .png, .svg or .csv file");
  if (request.style.stretch != 1) refuse("--stretch is for two dimensions");
  if (request.style.shows_tree || request.style.colouring != Colouring::plain)
    refuse("--tree and --colour are for two dimensions; in three, the colour shows the depth");
}

AnimalName name_in(const DrawRequest& request) {
  const SampleQuery& query = request.query;
  if (request.result) return find_sample(*request.result, query);
  if (!request.seed || !query.size)
    refuse("say which animal to draw: --size and --seed, or --from RESULT, or --word");
  if (request.weight.has_value() != query.beta.has_value())
    refuse("--weight and --beta go together");
  const animals::Source source = query.source.value_or(animals::Source::point);
  if (const auto plane = plane_lattice(request.lattice());
      plane && !request.burn_in && !request.weight)
    return SampleName{*request.seed, {*plane, source, *query.size}, query.index};
  if (source != animals::Source::point)
    refuse("--source: in three dimensions, and with --burn-in or --weight, the source is a point");
  const double usual =
      request.weight ? animals::default_weighted_burn_in : animals::default_burn_in;
  ChainName name{*request.seed, request.lattice(), *query.size, query.index,
                 request.burn_in.value_or(usual)};
  if (request.weight)
    name.weight = built_in_weight(*request.weight, query.beta.value(), name.lattice);
  return name;
}

void write_drawing(const DrawRequest& request, const Drawing& drawing, const Path& path) {
  if (request.ending() == ".svg") return write_svg(Page(drawing), path);
  write_png(Page(drawing), request.style.pixels, path);
}

// Each of these returns what it wrote, in words.

std::string write(const DrawRequest& request, const PlaneAnimal& animal, const Path& path) {
  if (request.ending() == ".csv") {
    write_in_pieces(path, [&](const TextSink& sink) { list_cells(animal.cells, sink); });
  } else if (request.ending() == ".html") {
    write_viewer(animal, request.style.colouring, path);
  } else {
    write_drawing(request, Picture(animal, request.style), path);
  }
  return animal.title;
}

std::string write(const DrawRequest& request, const SolidAnimal& solid, const Path& path) {
  if (request.ending() == ".csv") {
    write_in_pieces(path, [&](const TextSink& sink) { list_cells(solid.sites, sink); });
  } else {
    write_drawing(request, SolidPicture(solid, request.style), path);
  }
  return solid.title;
}

std::string write(const DrawRequest& request, const std::variant<PlaneAnimal, SolidAnimal>& either,
                  const Path& path) {
  return std::visit([&](const auto& animal) { return write(request, animal, path); }, either);
}

Path prepared(const Path& output) { return output == "-" ? output : prepare_output(output); }

template <class Name>
std::string draw_named(const DrawRequest& request, const Name& name) {
  check(request, name);
  const Path path = prepared(request.output);
  if (!request.query.count) return write(request, rebuild(name), path);
  const std::uint64_t count = *request.query.count;
  if (count > animals::index_limit - name.index)
    refuse("--count: indices must be below {}", with_commas(animals::index_limit));
  write_in_pieces(path, [&](const TextSink& sink) { list_cells(name, count, sink); });
  return fmt::format("{}, from {}", counted(count, "animal"), title_of(name));
}

std::string draw_word(const DrawRequest& request, const std::string& word) {
  const auto plane = plane_lattice(request.lattice());
  if (!plane) refuse("--word: only the animals of two dimensions have words");
  check_size(request, word.size() + 1);
  return write(request, animal_of_word(word, *plane), prepared(request.output));
}

void draw(const DrawRequest& request) {
  const Path& output = request.output;
  check_size(request, 1);
  if (request.query.count && request.ending() != ".csv")
    refuse("--count: a picture shows one animal; write several to a .csv file, or to -");
  if (request.style.stretch != 1 && request.ending() != ".svg" && request.ending() != ".png")
    refuse("--stretch is for .svg and .png files");
  if (output != "-") check_output(output);
  const std::string title =
      request.word ? draw_word(request, *request.word)
                   : std::visit([&](const auto& name) { return draw_named(request, name); },
                                name_in(request));
  if (output != "-") note(fmt::format("wrote {}: {}", output.string(), title));
}

}  // namespace

void add_draw_command(CLI::App& app) {
  using Text = const std::string&;
  CLI::App& command = *app.add_subcommand("draw", "Draw any sample, or the animal of a word");
  const auto request = std::make_shared<DrawRequest>();
  SampleQuery& query = request->query;
  Style& style = request->style;

  add_value(command, "--output", "FILE", "Ending in .svg, .png, .html or .csv; - prints the CSV",
            [request](Text text) { request->output = expand_path(text); })
      ->required();
  add_value(
      command, "--lattice", "L",
      "square (the default), triangular, bcc, cubic-nnn, bcc-extended or cubic-nnn-extended",
      [&](Text text) { query.lattice = parse_name(text, animals::layered_lattices, "lattice"); });
  auto* const source =
      add_value(command, "--source", "S", "point (the default) or compact",
                [&](Text text) { query.source = parse_name(text, animals::sources, "source"); });
  auto* const size = add_value(command, "--size", "N", "The number of cells", [&](Text text) {
    query.size = parse_count(text, 1, animals::max_size);
  });
  auto* const seed = add_value(command, "--seed", "S", "That of the run", [request](Text text) {
    request->seed = parse_count(text, 0, UINT64_MAX);
  });
  auto* const index =
      add_value(command, "--index", "I", "Which sample, from 0 (the default)",
                [&](Text text) { query.index = parse_count(text, 0, animals::index_limit - 1); });
  auto* const count =
      add_value(command, "--count", "N", "List the cells of this many samples, from that index on",
                [&](Text text) { query.count = parse_count(text, 1, animals::index_limit); });
  auto* const burn_in = add_value(
      command, "--burn-in", "B",
      "Take it from a Markov chain, after B moves for each cell (in three dimensions, default: 4)",
      [request](Text text) { request->burn_in = parse_burn_in(text); });
  auto* const weight =
      add_value(command, "--weight", "O", "Weigh that chain by exp(beta * this observable)",
                [request](Text text) { request->weight = text; });
  auto* const beta =
      add_value(command, "--beta", "B", "The beta of that weight, or of a weighted result",
                [&](Text text) { query.beta = parse_beta(text); });
  auto* const from =
      add_value(command, "--from", "RESULT", "Take the seed and the ensemble from a result",
                [request](Text text) { request->result = input_path(text); })
          ->excludes(seed, burn_in, weight);
  auto* const largest =
      add_value(command, "--largest", "O", "Its sample with the largest value of this observable",
                [&](Text text) { query.observable = text; })
          ->needs(from)
          ->excludes(index, count);
  add_value(command, "--smallest", "O", "Or with the smallest",
            [&](Text text) {
              query.observable = text;
              query.wants_largest = false;
            })
      ->needs(from)
      ->excludes(index, count, largest);
  add_value(command, "--word", "W", "The animal of a word in a, b, c and, if triangular, d",
            [request](Text text) { request->word = text; })
      ->excludes(source, size, seed, index, count, from, burn_in, weight, beta);

  add_value(command, "--color,--colour", "BY",
            "plain (the default), half-pyramid, hole or component",
            [&](Text text) { style.colouring = parse_name(text, colourings, "colouring"); });
  add_value(command, "--strips", "N",
            "Cut it into strips, set side by side (default: to fill a page)",
            [&](Text text) { style.strips = parse_count(text, 1, 1000); });
  add_value(command, "--stretch", "N",
            "Draw x so many times wider; auto shows it whole, and about square", [&](Text text) {
              style.stretch.reset();
              if (lower_case(text) != "auto") style.stretch = parse_count(text, 1, 10'000);
            });
  add_value(command, "--pixels", "N", "The longer side of a PNG, at most (default: 2400)",
            [&](Text text) { style.pixels = static_cast<int>(parse_count(text, 16, 10'000)); });
  command.add_flag("--tree", style.shows_tree, "Draw its tree beside it");
  command.callback([request] { draw(*request); });
}

}  // namespace experiments
