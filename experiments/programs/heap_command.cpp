// animals heap ...
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>
#include <memory>

#include "animals/heaps/heap_series.hpp"
#include "framework/base/format.hpp"
#include "framework/config/values.hpp"
#include "programs/commands.hpp"
#include "programs/graph_options.hpp"

namespace experiments {
namespace {

using animals::Layers;
using animals::Letters;

struct HeapRequest {
  GraphOptions graph;
  std::vector<std::string> words;
  std::optional<std::size_t> cell;
  std::optional<std::string> colours;
  animals::HeapFamily family = animals::HeapFamily::heaps;
  std::size_t max_size = 0;
  bool lists_terms = false;
};

/// A request with its graph loaded.
struct Heaps : NamedGraph {
  const HeapRequest& request;

  [[nodiscard]] Letters word(std::size_t i = 0) const { return read(request.words[i]); }

  void show(const Layers& layers) const {
    std::cout << "layer,cells\n";
    for (std::size_t i = 0; i < layers.size(); ++i)
      std::cout << i + 1 << ',' << csv_text(write(layers[i])) << '\n';
  }
};

void show_word(const Heaps& heaps) {
  const Layers layers = heaps.read_groups(heaps.request.words[0]);
  const Letters word = animals::word_of(layers);
  const Layers settled = layers_of(heaps.graph(), word);
  if (settled != layers) {
    refuse(
        "layer {} does not stand: its cells must not be neighbours, and each must rest on the "
        "layer below",
        std::ranges::mismatch(layers, settled).in1 - layers.begin() + 1);
  }
  std::cout << heaps.write(word) << '\n';
}

void show_hasse(const Heaps& heaps) {
  const Letters word = heaps.word();
  const auto levels = levels_of(heaps.graph(), word);
  std::cout << "digraph heap {\n  rankdir=BT;\n";
  for (std::size_t i = 0; i < word.size(); ++i) {
    const std::string label =
        substitute(heaps.name(word[i]), {{'&', "&amp;"}, {'"', R"(\")"}, {'\\', R"(\\)"}});
    std::cout << fmt::format("  {} [label=\"{}, {}\"];\n", i + 1, label, levels[i] + 1);
  }
  for (const auto& [lower, upper] : hasse_diagram(heaps.graph(), word))
    std::cout << fmt::format("  {} -> {};\n", lower + 1, upper + 1);
  std::cout << "}\n";
}

void show_pyramids(const Heaps& heaps) {
  const Letters word = heaps.word();
  const auto only = heaps.request.cell;
  if (only > word.size()) refuse("--cell: the word has only {}", counted(word.size(), "letter"));
  std::cout << "cell,rest,pyramid\n";
  for (std::size_t cell = only.value_or(1); cell <= only.value_or(word.size()); ++cell) {
    const auto [rest, pyramid] = decompose(heaps.graph(), word, cell - 1);
    std::cout << fmt::format("{},{},{}\n", cell, csv_text(heaps.write(rest)),
                             csv_text(heaps.write(pyramid)));
  }
}

animals::Colouring colouring_of(const Heaps& heaps) {
  const animals::Graph& graph = heaps.graph();
  if (!heaps.request.colours) return greedy_colouring(graph);
  const Layers classes = heaps.read_groups(*heaps.request.colours);
  const auto none = static_cast<std::uint32_t>(classes.size());
  animals::Colouring colours(graph.size(), none);
  for (std::uint32_t colour = 0; colour < none; ++colour) {
    for (const animals::Vertex vertex : classes[colour]) {
      if (std::exchange(colours[vertex], colour) != none)
        refuse("--colours: {} is listed twice", in_quotes(heaps.name(vertex)));
    }
  }
  for (animals::Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (colours[vertex] == none)
      refuse("--colours: {} has no colour", in_quotes(heaps.name(vertex)));
    for (const animals::Vertex other : graph.neighbours(vertex)) {
      if (colours[other] == colours[vertex])
        refuse("--colours: the neighbours {} and {} have one colour", in_quotes(heaps.name(vertex)),
               in_quotes(heaps.name(other)));
    }
  }
  return colours;
}

void show_series(const Heaps& heaps) {
  const HeapRequest& request = heaps.request;
  const animals::Series counts = count_heaps(heaps.graph(), request.family, request.max_size);
  if (!request.lists_terms) return print_series("size,count", counts, 0);

  constexpr std::uint64_t max_letters_listed = 30'000'000;
  constexpr std::uint64_t max_letters_tried = 3'000'000'000;
  mpz_class listed;
  mpz_class tried;
  for (std::size_t size = 1; size <= request.max_size; ++size) {
    listed += counts[size] * size;
    tried += counts[size - 1] * heaps.graph().size();
    if (listed > max_letters_listed || tried > max_letters_tried)
      refuse("there are too many terms to list; --max-size can be {} at most", size - 1);
  }
  std::vector<std::string> by_size(request.max_size + 1);
  list_heaps(heaps.graph(), request.family, request.max_size, [&](const Letters& heap) {
    by_size[heap.size()] += fmt::format("{},{}\n", heap.size(), csv_text(heaps.write(heap)));
  });
  std::cout << "size,heap\n";
  for (const std::string& lines : by_size) std::cout << lines;
}

void answer(bool yes) { std::cout << (yes ? "yes\n" : "no\n"); }

}  // namespace

void add_heap_command(CLI::App& app) {
  CLI::App& command =
      *app.add_subcommand("heap", "Heaps on any graph: layers, products, pyramids, series")
           ->require_subcommand(1);
  const auto request = std::make_shared<HeapRequest>();
  const auto add = [&](const std::string& name, int words, const std::string& help,
                       void (*act)(const Heaps&)) -> CLI::App& {
    CLI::App& action = *command.add_subcommand(name, help);
    request->graph.add_to(action)->required();
    if (words > 0)
      action
          .add_option("word", request->words,
                      "Letters, with commas between them if names are longer")
          ->expected(words)
          ->required();
    action.callback([request, act] {
      const bool has_digits =
          fmt::format("{}", fmt::join(request->words, "")).find_first_not_of("0123456789,| ") ==
          std::string::npos;
      act({request->graph.load(has_digits && !request->words.empty()), *request});
    });
    return action;
  };

  add("layers", 1, "The layers of a word's heap",
      [](const Heaps& h) { h.show(layers_of(h.graph(), h.word())); });
  add("word", 1, "The word of a heap given by its layers, as 'ac|beg|e|af'", show_word);
  add("equivalent", 2, "Whether two words give one heap",
      [](const Heaps& h) { answer(are_equivalent(h.graph(), h.word(0), h.word(1))); });
  add("product", 2, "The second heap dropped on the first", [](const Heaps& h) {
    std::cout << h.write(product(h.graph(), h.word(0), h.word(1))) << '\n';
  });
  add("dual", 1, "The heap with gravity reversed",
      [](const Heaps& h) { std::cout << h.write(dual(h.graph(), h.word())) << '\n'; });
  add("hasse", 1, "The Hasse diagram, for Graphviz", show_hasse);
  add("strict", 1, "Whether a heap is strict",
      [](const Heaps& h) { answer(is_strict(h.graph(), h.word())); });

  using Text = const std::string&;
  CLI::App& pyramid =
      add("pyramid", 1, "The pyramid above each cell, and the rest of the heap", show_pyramids);
  add_value(pyramid, "--cell", "I", "Only for this letter of the word, from 1",
            [request](Text text) { request->cell = parse_count(text, 1, max_letters); });

  CLI::App& coloured = add("coloured", 1, "The layers of the coloured heap", [](const Heaps& h) {
    h.show(coloured_layers_of(h.graph(), colouring_of(h), h.word()));
  });
  add_value(coloured, "--colours", "CLASSES", "As 'ace|bd'; by default, a greedy colouring",
            [request](Text text) { request->colours = text; });

  CLI::App& series = add("series", 0, "Count or list the heaps of each size", show_series);
  const std::vector<std::string> families{"configurations", "heaps", "pyramids", "strict-heaps",
                                          "strict-pyramids"};
  add_value(series, "--of", "FAMILY", fmt::format("{} (default: heaps)", fmt::join(families, ", ")),
            [request, families](Text text) {
              request->family =
                  static_cast<animals::HeapFamily>(parse_choice(text, families, "family"));
            });
  add_value(series, "--max-size", "N", "The largest size", [request](Text text) {
    request->max_size = parse_count(text, 0, 2000);
  })->required();
  series.add_flag("--terms", request->lists_terms,
                  "List them: the series in partially commuting variables");
}

}  // namespace experiments
