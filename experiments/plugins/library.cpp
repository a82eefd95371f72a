#include "plugins/library.hpp"

#include <dlfcn.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <deque>
#include <fstream>

#include "animals/plugin.h"
#include "animals/random/sha256.hpp"
#include "framework/base/errors.hpp"
#include "plugins/crash_report.hpp"
#include "plugins/signature.hpp"

namespace experiments {
namespace {

using EntryPoint = const char* (*)(animals_call*);

/// One function, with all that its calls need. The plug-in sees only the base.
class Call : public animals_call {
 public:
  Call(const PluginFunction& function, EntryPoint entry)
      : animals_call{.random = next_random, .bins = make_bins, .scratch = make_scratch},
        title_(function.title()),
        entry_(entry),
        outputs_(outputs_of(function)),
        values_(outputs_.size()),
        profiles_(outputs_.size()) {}

  /// Gives the sink its outputs, numbered from `output` on, and moves that past them.
  void make(std::uint64_t index, const SampleContext& context, const Caller::Sink& sink,
            std::size_t& output) {
    stream_ = {context.key, index};
    std::ranges::fill(values_, std::nan(""));
    values = values_.data();
    for (std::vector<double>& profile : profiles_) profile.clear();
    pieces_used_ = 0;
    if (const char* const message = enter(index, context); message != nullptr && fault_.empty())
      fault_ = message;
    for (std::size_t i = 0; i < outputs_.size() && fault_.empty(); ++i) check(i);
    if (!fault_.empty())
      fail("{} failed on sample {} of {}: {}", title_, index, context.description,
           std::exchange(fault_, ""));
    for (std::size_t i = 0; i < outputs_.size(); ++i) sink(output++, given(i));
  }

 private:
  static Call& own(animals_call* call) { return static_cast<Call&>(*call); }

  static std::uint64_t next_random(animals_call* call) { return own(call).stream_(); }

  static double* make_bins(animals_call* call, std::size_t output, std::size_t count) {
    Call& self = own(call);
    if (output >= self.outputs_.size() || self.outputs_[output].type) {
      self.fault_ = fmt::format("it asked for bins of output {}, which is no profile", output);
    } else if (count > max_profile_bins) {
      self.fault_ =
          fmt::format("it asked for {} bins, and the limit is {}", count, max_profile_bins);
    } else {
      return self.zeroed(self.profiles_[output], count);
    }
    return nullptr;
  }

  static void* make_scratch(animals_call* call, std::size_t bytes) {
    Call& self = own(call);
    if (self.pieces_used_ == self.pieces_.size()) self.pieces_.emplace_back();
    return self.zeroed(self.pieces_[self.pieces_used_++], bytes);
  }

  /// No exception may pass through the plug-in.
  template <class Value>
  Value* zeroed(std::vector<Value>& memory, std::size_t count) try {
    memory.reserve(1);
    memory.assign(count, Value{});
    return memory.data();
  } catch (const std::exception&) {
    fault_ = "it asked for more memory than there is";
    return nullptr;
  }

  const char* enter(std::uint64_t index, const SampleContext& context) try {
    const InPlugin inside(title_, index, context.description);
    return entry_(this);
  } catch (const std::exception& error) {
    fault_ = fmt::format("it threw an exception: {}", error.what());
    return nullptr;
  } catch (...) {
    return "it threw an exception";
  }

  [[nodiscard]] std::span<const double> given(std::size_t output) const {
    return outputs_[output].type ? std::span(&values_[output], 1) : std::span(profiles_[output]);
  }

  void check(std::size_t output) {
    const animals::ValueType type = outputs_[output].type.value_or(animals::ValueType::real);
    for (const double value : given(output)) {
      if (fits(type, value)) continue;
      const char* const rule = type == animals::ValueType::real
                                   ? "and must be below 2^63 in size"
                                   : "which does not fit its declared type; declare it as real";
      const std::string found =
          std::isnan(value) ? "NaN, or was not set" : fmt::format("{}, {}", value, rule);
      fault_ = fmt::format("{} is {}", outputs_[output].name, found);
    }
  }

  std::string title_;
  EntryPoint entry_;
  std::vector<Output> outputs_;
  animals::NamedStream stream_{{}, 0};
  std::vector<double> values_;
  std::vector<std::vector<double>> profiles_;
  std::deque<std::vector<std::byte>> pieces_;  // of scratch memory
  std::size_t pieces_used_ = 0;
  std::string fault_;
};

class LibraryCaller : public Caller {
 public:
  LibraryCaller(std::vector<Call> calls, Sink sink, animals::Heartbeat heartbeat)
      : calls_(std::move(calls)), sink_(std::move(sink)), heartbeat_(std::move(heartbeat)) {}

  void observe(std::uint64_t index, animals::Coordinates cells) override {
    heartbeat_.beat();
    std::size_t output = 0;
    for (Call& call : calls_) {
      call.cells = cells.values.data();
      call.size = cells.size();
      call.dimension = cells.dimension;
      call.lattice = context.lattice.c_str();
      call.make(index, context, sink_, output);
    }
  }

  void run(std::uint64_t first, std::uint64_t count) override {
    std::vector<const char*> texts;
    for (const std::string& text : context.arguments.texts) texts.push_back(text.c_str());
    Call& call = calls_.front();
    call.texts = texts.data();
    call.numbers = context.arguments.numbers.data();
    for (std::uint64_t index = first; index < first + count; ++index) {
      heartbeat_.beat();
      std::size_t output = 0;
      call.make(index, context, sink_, output);
    }
  }

 private:
  std::vector<Call> calls_;
  Sink sink_;
  animals::Heartbeat heartbeat_;
};

class Library : public Plugin {
 public:
  std::map<std::string, EntryPoint> entries;

  std::unique_ptr<Caller> caller(std::vector<PluginFunction> functions, Caller::Sink sink,
                                 animals::Heartbeat heartbeat) override {
    std::vector<Call> calls;
    calls.reserve(functions.size());
    for (const PluginFunction& function : functions)
      calls.emplace_back(function, entries.at(function.name));
    return std::make_unique<LibraryCaller>(std::move(calls), std::move(sink), std::move(heartbeat));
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
    library->entries[name] = entry;
  }
  return functions;
}

}  // namespace experiments
