// animals draw ...
#include <map>
#include <memory>

#include "animals/random/stream.hpp"
#include "base/format.hpp"
#include "base/paths.hpp"
#include "config/text.hpp"
#include "config/values.hpp"
#include "pictures/cell_list.hpp"
#include "pictures/picture.hpp"
#include "pictures/viewer.hpp"
#include "programs/commands.hpp"

namespace experiments {
namespace {

constexpr std::size_t max_cells_with_tree = 100'000;

struct DrawRequest {
  SampleQuery query;
  std::optional<std::uint64_t> seed;
  std::optional<Path> result;
  std::optional<std::string> word;
  Style style;
  Path output;
};

void write_cells(const Specimen& specimen, const Path& path) {
  write_in_pieces(path, [&](const TextSink& sink) { list_cells(specimen.cells, sink); });
}

std::string ending_of(const Path& output) {
  return output == "-" ? ".csv" : lower_case(output.extension().string());
}

struct Format {
  std::size_t max_cells;  // that memory, or the programs that open it, can bear
  void (*write)(const Specimen&, const Style&, const Path&);
};

Format format_for(const Path& output) {
  const std::map<std::string, Format> formats{
      {".svg",
       {2'000'000,
        [](auto& specimen, auto& style, auto& path) {
          write_svg({specimen, style}, path);
        }}},
      {".png",
       {100'000'000,
        [](auto& specimen, auto& style, auto& path) {
          write_png({specimen, style}, style.pixels, path);
        }}},
      {".html",
       {2'000'000, [](auto& specimen, auto& style,
                      auto& path) { write_viewer(specimen, style.colouring, path); }}},
      {".csv", {100'000'000, [](auto& specimen, auto& /*style*/, auto& path) {
                  write_cells(specimen, path);
                }}}};
  const auto found = formats.find(ending_of(output));
  if (found == formats.end())
    refuse("--output: {} must end in .svg, .png, .html or .csv, or be -",
           in_quotes(output.string()));
  return found->second;
}

SampleName name_in(const DrawRequest& request) {
  const SampleQuery& query = request.query;
  if (request.result) return find_sample(*request.result, query);
  if (!request.seed || !query.size)
    refuse("say which animal to draw: --size and --seed, or --from RESULT, or --word");
  return {*request.seed,
          {query.lattice.value_or(animals::Lattice::square),
           query.source.value_or(animals::Source::point), *query.size},
          query.index};
}

/// Returns what it wrote, in words.
std::string draw_range(const SampleName& first, std::uint64_t count, const Path& path) {
  if (count > animals::index_limit - first.index)
    refuse("--count: indices must be below {}", with_commas(animals::index_limit));
  write_in_pieces(path, [&](const TextSink& sink) { list_cells(first, count, sink); });
  return fmt::format("{}, from {}", counted(count, "animal"), title_of(first));
}

std::string draw_one(const DrawRequest& request, const SampleName& name, const Path& path) {
  const Specimen specimen =
      request.word
          ? spell_out(*request.word, request.query.lattice.value_or(animals::Lattice::square))
          : rebuild(name);
  format_for(request.output).write(specimen, request.style, path);
  return specimen.title;
}

void draw(const DrawRequest& request) {
  const Path& output = request.output;
  const std::size_t max_cells = format_for(output).max_cells;
  const auto count = request.query.count;
  if (count && ending_of(output) != ".csv")
    refuse("--count: a picture shows one animal; write several to a .csv file, or to -");
  if (output != "-") check_output(output);
  const SampleName name = request.word ? SampleName{} : name_in(request);
  const std::size_t size = request.word ? request.word->size() + 1 : name.ensemble.size;
  if (size > max_cells)
    refuse("a {} file can show {} cells at most", ending_of(output), with_commas(max_cells));
  if (request.style.shows_tree && size > max_cells_with_tree)
    refuse("--tree can show {} cells at most", with_commas(max_cells_with_tree));

  const Path path = output == "-" ? output : prepare_output(output);
  const std::string title = count ? draw_range(name, *count, path) : draw_one(request, name, path);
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
  add_value(command, "--lattice", "L", "square (the default) or triangular",
            [&](Text text) { query.lattice = parse_name(text, animals::lattices, "lattice"); });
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
  auto* const from =
      add_value(command, "--from", "RESULT", "Take the seed and the ensemble from a result",
                [request](Text text) { request->result = input_path(text); })
          ->excludes(seed);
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
      ->excludes(source, size, seed, index, count, from);

  add_value(command, "--color,--colour", "BY",
            "plain (the default), half-pyramid, hole or component",
            [&](Text text) { style.colouring = parse_name(text, colourings, "colouring"); });
  add_value(command, "--strips", "N",
            "Cut it into strips, set side by side (default: to fill a page)",
            [&](Text text) { style.strips = parse_count(text, 1, 1000); });
  add_value(command, "--pixels", "N", "The longer side of a PNG, at most (default: 2400)",
            [&](Text text) { style.pixels = static_cast<int>(parse_count(text, 16, 10'000)); });
  command.add_flag("--tree", style.shows_tree, "Draw its tree beside it");
  command.callback([request] { draw(*request); });
}

}  // namespace experiments
