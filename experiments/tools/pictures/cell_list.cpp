#include "tools/pictures/cell_list.hpp"

#include <fcntl.h>
#include <fmt/compile.h>

#include <iostream>

#include "animals/sampling/sampler.hpp"
#include "framework/base/errors.hpp"

namespace experiments {
namespace {

class CellLines {
 public:
  CellLines(std::string_view header, const TextSink& write) : write_(write) {
    text_.append(header);
  }

  void add(std::string_view prefix, animals::Cells cells) {
    for (const auto [x, y] : cells) {
      fmt::format_to(fmt::appender(text_), FMT_COMPILE("{}{},{}\n"), prefix, x, y);
      if (text_.size() >= 1 << 20) flush();
    }
  }

  void add(std::string_view prefix, std::span<const animals::Site> sites) {
    for (const auto& [fibre, layer] : sites)
      fmt::format_to(fmt::appender(text_), "{}{},{},{}\n", prefix, fibre.x, fibre.y, layer);
    if (text_.size() >= 1 << 20) flush();
  }

  void flush() {
    write_({text_.data(), text_.size()});
    text_.clear();
  }

 private:
  const TextSink& write_;
  fmt::memory_buffer text_;
};

}  // namespace

void list_cells(animals::Cells cells, const TextSink& write) {
  CellLines lines("x,y\n", write);
  lines.add("", cells);
  lines.flush();
}

void list_cells(const SampleName& first, std::uint64_t count, const TextSink& write) {
  CellLines lines("index,x,y\n", write);
  std::uint64_t index = first.index;
  animals::Sampler(first.seed)
      .sample(first.ensemble, first.index, count, animals::Detail::cells,
              [&](const animals::Extent& /*extent*/, animals::Cells cells) {
                lines.add(fmt::format("{},", index++), cells);
              });
  lines.flush();
}

void list_cells(std::span<const animals::Site> sites, const TextSink& write) {
  CellLines lines("x,y,layer\n", write);
  lines.add("", sites);
  lines.flush();
}

void list_cells(const ChainName& first, std::uint64_t count, const TextSink& write) {
  CellLines lines(plane_lattice(first.lattice) ? "index,x,y\n" : "index,x,y,layer\n", write);
  for (ChainName name = first; name.index < first.index + count; ++name.index) {
    const std::string prefix = fmt::format("{},", name.index);
    const auto animal = rebuild(name);
    if (const auto* const solid = std::get_if<SolidAnimal>(&animal)) {
      lines.add(prefix, solid->sites);
    } else {
      lines.add(prefix, std::get<PlaneAnimal>(animal).cells);
    }
  }
  lines.flush();
}

void write_in_pieces(const Path& path, const std::function<void(const TextSink&)>& list) {
  if (path == "-") {
    return list([](std::string_view piece) {
      if (!(std::cout << piece)) fail("cannot write to the standard output");
    });
  }
  const Draft draft(path);
  {
    const File file(draft.path(), O_WRONLY);
    list([&](std::string_view piece) { file.write(file.size(), piece); });
  }
  draft.publish();
}

}  // namespace experiments
