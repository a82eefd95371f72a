#include "plugins/library.hpp"

#include <dlfcn.h>
#include <fmt/ranges.h>

#include <cfenv>
#include <fstream>

#include "animals/random/sha256.hpp"
#include "framework/base/errors.hpp"
#include "framework/base/failure_on_cells.hpp"
#include "plugins/crash_report.hpp"
#include "plugins/library_call.hpp"

namespace experiments {
namespace {

class LibraryCaller : public Caller {
 public:
  LibraryCaller(Sink sink, animals::Heartbeat heartbeat)
      : sink_(std::move(sink)), heartbeat_(std::move(heartbeat)) {}

  void add(const PluginFunction& function, EntryPoint entry) {
    calls_.emplace_back(LibraryCall(function), entry);
  }

  void observe(std::uint64_t index, animals::Coordinates cells) override try {
    heartbeat_.beat();
    std::size_t output = 0;
    for (auto& [call, entry] : calls_) {
      call.begin(index, context);
      call.cells = cells.values.data();
      call.size = cells.size();
      call.dimension = cells.dimension;
      call.make(entry, sink_, output);
    }
  } catch (const PluginFailure& fault) {
    if (!context.is_of_chain) throw;
    throw FailureOnCells(fault, cells.values, cells.dimension);
  }

  void run(std::uint64_t first, std::uint64_t count) override {
    auto& [call, entry] = calls_.front();
    for (std::uint64_t index = first; index < first + count; ++index) {
      heartbeat_.beat();
      std::size_t output = 0;
      call.begin(index, context);
      call.make(entry, sink_, output);
    }
  }

 private:
  std::vector<std::pair<LibraryCall, EntryPoint>> calls_;
  Sink sink_;
  animals::Heartbeat heartbeat_;
};

class LibraryChain : public PluginChain {
 public:
  LibraryChain(const PluginFunction& function, const animals_chain& code,
               animals::Heartbeat heartbeat)
      : call_(function), code_(code), heartbeat_(std::move(heartbeat)) {}

  std::uint64_t start(std::uint64_t index) override {
    call_.begin(index, context);
    call_.make(code_.start);
    if (call_.state_size == 0) call_.give_up("its start made no state; call resize_state there");
    if (code_.second_start != nullptr && animals::start_of_chain(index) == 1)
      call_.make(code_.second_start);
    size_at_start_ = call_.state_size;
    return 0;
  }

  void advance(std::uint64_t sweeps) override {
    for (; sweeps > 0; --sweeps) {
      heartbeat_.beat();
      call_.make(code_.sweep);
    }
  }

  void measure(animals::ChainAverages& averages) override {
    std::size_t output = 0;
    call_.make(code_.measure, sink_into(averages), output);
  }

  void save(animals::StateWriter& saved) override {
    saved.put(size_at_start_);
    call_.save(saved);
  }

  void load(std::uint64_t index, animals::StateReader& saved) override {
    start(index);
    std::uint64_t size_then = 0;
    saved.get(size_then);
    if (size_then != size_at_start_) {
      call_.give_up(fmt::format(
          "its saved state does not fit the code: a start made {} bytes then, and makes {} now; "
          "restore the code, or pass --overwrite",
          size_then, size_at_start_));
    }
    call_.load(saved);
  }

  /// False if what it measures shows that saving and loading lose a part of its state.
  bool survives_saving() {
    animals::StateWriter writer;
    save(writer);
    const std::string bytes = writer.take();
    const std::vector<double> before = values_now();
    if (values_now() != before) return true;  // measuring changes it, so there is no telling
    animals::StateReader saved(bytes);
    load(0, saved);
    return values_now() == before;
  }

  [[nodiscard]] bool has_asked_for_beta() const { return call_.has_asked_for_beta(); }

 private:
  std::vector<double> values_now() {
    std::vector<double> all;
    std::size_t output = 0;
    const auto keep = [&](std::size_t /*output*/, std::span<const double> values) {
      all.insert(all.end(), values.begin(), values.end());
    };
    call_.make(code_.measure, keep, output);
    return all;
  }

  LibraryCall call_;
  animals_chain code_;
  animals::Heartbeat heartbeat_;
  std::uint64_t size_at_start_ = 0;
};

class Library : public Plugin {
 public:
  std::map<std::string, EntryPoint> entries;
  std::map<std::string, animals_chain> chains;

  void prepare(PluginFunction& function, const SampleContext& trial) override {
    if (!function.is_chain()) return;
    LibraryChain tried(function, chains.at(function.name), {});
    tried.context = trial;
    tried.start(0);
    tried.advance(1);
    if (trial.beta && !tried.has_asked_for_beta())
      refuse("{} never asks for beta, so it cannot have a 'weight'", function.title());
    if (!tried.survives_saving()) {
      refuse(
          "the saved state of {} is incomplete: it measures other values once it has been saved "
          "and loaded. Keep all that changes in call->state",
          function.title());
    }
  }

  std::unique_ptr<Caller> caller(std::vector<PluginFunction> functions, Caller::Sink sink,
                                 animals::Heartbeat heartbeat) override {
    auto made = std::make_unique<LibraryCaller>(std::move(sink), std::move(heartbeat));
    for (const PluginFunction& function : functions) made->add(function, entries.at(function.name));
    return made;
  }

  std::unique_ptr<PluginChain> chain(const PluginFunction& function,
                                     animals::Heartbeat heartbeat) override {
    return std::make_unique<LibraryChain>(function, chains.at(function.name), std::move(heartbeat));
  }
};

std::string digest_of(const Path& file) {
  std::ifstream stream(file, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(stream), {});
  return fmt::format("{:02x}", fmt::join(animals::sha256(bytes), ""));
}

const animals_plugin& contents_of(const Path& file) {
  const std::string title = "the plug-in " + file.string();
  // A library linked with -ffast-math turns off subnormal numbers as it is loaded.
  std::fenv_t arithmetic;
  std::fegetenv(&arithmetic);
  void* const handle = [&] {
    const InPlugin inside(title);
    return ::dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  }();
  std::fesetenv(&arithmetic);
  if (handle == nullptr)
    refuse("{} does not load: {}", title, ::dlerror());  // NOLINT(concurrency-mt-unsafe)
  const auto* const contents =
      static_cast<const animals_plugin*>(::dlsym(handle, "animals_plugin_contents"));
  if (contents == nullptr)
    refuse(
        "{} lists no functions; end its source with ANIMALS_PLUGIN(functions), from "
        "animals/plugin.h",
        title);
  if (contents->version < 1 || contents->version > ANIMALS_PLUGIN_VERSION) {
    refuse(
        "{} was built for version {} of the interface, and this program has version {}; build it "
        "with this program's animals/plugin.h, or upgrade the program",
        title, contents->version, ANIMALS_PLUGIN_VERSION);
  }
  return *contents;
}

}  // namespace

bool is_compiled(const Path& file) {
  std::string start(4, 0);
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start == "\177ELF";
}

std::vector<PluginFunction> load_library(const Path& file) {
  const std::string digest = digest_of(file);
  const animals_plugin& contents = contents_of(file);
  const auto library = std::make_shared<Library>();
  std::vector<PluginFunction> functions;
  for (const auto& [name, parameters, outputs, entry] :
       std::span(contents.functions, contents.count)) {
    if (name == nullptr || outputs == nullptr || entry == nullptr)
      refuse("the plug-in {} has a function without a name, outputs or code", file.string());
    const bool is_experiment = parameters != nullptr;
    functions.push_back({.name = name,
                         .role = is_experiment ? "experiment" : "observable",
                         .language = "c",
                         .file = file,
                         .digest = digest,
                         .parameters = is_experiment ? parameters : "",
                         .outputs = is_experiment ? outputs : fmt::format("{}:{}", name, outputs),
                         .plugin = library});
    note_order(functions.back());
    library->entries[name] = entry;
  }
  if (contents.version < 2) return functions;  // and it ends before its chains
  for (const animals_chain& chain : std::span(contents.chains, contents.chain_count)) {
    if (chain.name == nullptr || chain.outputs == nullptr || chain.start == nullptr ||
        chain.sweep == nullptr || chain.measure == nullptr) {
      refuse("the plug-in {} has a chain without a name, outputs, start, sweep or measure",
             file.string());
    }
    functions.push_back({.name = chain.name,
                         .role = "chain",
                         .language = "c",
                         .file = file,
                         .digest = digest,
                         .parameters = chain.parameters != nullptr ? chain.parameters : "",
                         .outputs = chain.outputs,
                         .plugin = library,
                         .has_second_start = chain.second_start != nullptr});
    library->chains[chain.name] = chain;
  }
  return functions;
}

}  // namespace experiments
