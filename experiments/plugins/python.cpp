#include "plugins/python.hpp"

#include <algorithm>
#include <cstring>

#include "framework/base/errors.hpp"
#include "framework/base/failure_on_cells.hpp"
#include "plugins/python_worker.hpp"
#include "plugins/signature.hpp"

namespace experiments {
namespace {

/// Animals go to Python in batches of about this many bytes, so that the handover costs little.
constexpr std::size_t batch_bytes = 1 << 22;
/// The most that a sampler may grow animals in, at once.
constexpr std::size_t max_room_bytes = 1 << 24;

class PythonCaller : public Caller {
 public:
  PythonCaller(std::shared_ptr<PythonHost> host, std::vector<PluginFunction> functions, Sink sink,
               animals::Heartbeat heartbeat)
      : worker_(std::move(host), std::move(functions), std::move(heartbeat)),
        sink_(std::move(sink)) {}

  void observe(std::uint64_t index, animals::Coordinates cells) override {
    if (cells.values.data() != row(indices_.size()))
      std::ranges::copy(cells.values, reserve(1, indices_.empty() ? cells.values.size() : stride_));
    indices_.push_back(index);
    size_ = cells.size();
    dimension_ = cells.dimension;
  }

  std::int32_t* room_for(std::size_t animals, std::size_t stride) override {
    const bool fits = animals * stride * sizeof(std::int32_t) <= max_room_bytes;
    return fits ? reserve(animals, stride) : nullptr;
  }

  void finish() override {
    if (indices_.empty()) return;
    const Words request{"observe", std::to_string(indices_.size()), std::to_string(size_),
                        std::to_string(dimension_), std::to_string(stride_)};
    std::uint64_t failed = 0;
    const auto index_of = [&](std::uint64_t place) { return indices_.at(failed = place); };
    try {
      deliver(worker_.ask(request, context, index_of), sink_);
    } catch (const PluginFailure& failure) {
      if (!context.is_of_chain) throw;
      throw FailureOnCells(failure, {row(failed), row(failed) + size_ * dimension_}, dimension_);
    }
    indices_.clear();
  }

  void run(std::uint64_t first, std::uint64_t count) override {
    Words request{"run", std::to_string(first), std::to_string(count)};
    append_context(request, context);
    deliver(worker_.ask(request, context, [&](std::uint64_t row) { return first + row; }), sink_);
  }

 private:
  std::int32_t* row(std::size_t place) {
    return reinterpret_cast<std::int32_t*>(worker_.share(0)) + place * stride_;
  }

  /// The first of so many free rows. The animals that wait are observed first, if need be.
  std::int32_t* reserve(std::size_t rows, std::size_t stride) {
    const std::size_t bytes = stride * sizeof(std::int32_t);
    if (stride != stride_ || (indices_.size() + rows) * bytes > batch_bytes) finish();
    stride_ = stride;
    worker_.share(std::max(batch_bytes, rows * bytes));
    return row(indices_.size());
  }

  PythonWorker worker_;
  Sink sink_;
  // The animals that wait in the shared memory.
  std::vector<std::uint64_t> indices_;
  std::size_t stride_ = 0;
  std::int64_t size_ = 0;
  int dimension_ = 0;
};

/// It gathers sweeps and measurements, and asks for many at once.
class PythonChain : public PluginChain {
 public:
  PythonChain(std::shared_ptr<PythonHost> host, const PluginFunction& function,
              animals::Heartbeat heartbeat)
      : worker_(std::move(host), {function}, std::move(heartbeat)) {}

  std::uint64_t start(std::uint64_t index) override {
    index_ = index;
    Words request{"start", std::to_string(index), std::to_string(animals::start_of_chain(index))};
    append_context(request, context);
    ask(request);
    return 0;
  }

  void advance(std::uint64_t sweeps) override { plain_sweeps_ += sweeps; }

  /// It must follow a sweep.
  void measure(animals::ChainAverages& averages) override {
    if (--plain_sweeps_ > 0) flush(averages);
    ++measured_sweeps_;
  }

  void flush(animals::ChainAverages& averages) override {
    if (const std::uint64_t sweeps = std::exchange(measured_sweeps_, 0); sweeps > 0)
      deliver(ask({"measure", std::to_string(sweeps)}), sink_into(averages));
    if (const std::uint64_t sweeps = std::exchange(plain_sweeps_, 0); sweeps > 0)
      ask({"sweep", std::to_string(sweeps)});
  }

  void save(animals::StateWriter& saved) override { saved.put_text(ask({"save"}).at(1)); }

  void load(std::uint64_t index, animals::StateReader& saved) override {
    start(index);
    const std::string_view bytes = saved.get_text();
    std::memcpy(worker_.share(bytes.size()), bytes.data(), bytes.size());
    ask({"load", std::to_string(bytes.size())});
  }

 private:
  Words ask(const Words& request) {
    return worker_.ask(request, context, [&](std::uint64_t /*row*/) { return index_; });
  }

  PythonWorker worker_;
  std::uint64_t index_ = 0;
  // Those that wait, in this order.
  std::uint64_t measured_sweeps_ = 0;
  std::uint64_t plain_sweeps_ = 0;
};

class Python : public Plugin {
 public:
  explicit Python(std::shared_ptr<PythonHost> host) : host_(std::move(host)) {}

  void prepare(PluginFunction& function, const SampleContext& trial) override {
    if (const Words answer = host_->ask({"compile", function.name}); !answer.front().empty())
      refuse("{} does not compile: {}", function.title(), answer.front());
    if (!function.outputs.empty() && !function.is_chain()) return;
    Words request{"try", function.name, function.parameters};
    append_context(request, trial);
    const Words answer = host_->ask(request);
    if (!answer.front().empty()) throw PluginFailure(function.title(), 0, trial, answer.front());
    function.outputs = answer.at(1);
  }

  std::unique_ptr<Caller> caller(std::vector<PluginFunction> functions, Caller::Sink sink,
                                 animals::Heartbeat heartbeat) override {
    return std::make_unique<PythonCaller>(host_, std::move(functions), std::move(sink),
                                          std::move(heartbeat));
  }

  std::unique_ptr<PluginChain> chain(const PluginFunction& function,
                                     animals::Heartbeat heartbeat) override {
    return std::make_unique<PythonChain>(host_, function, std::move(heartbeat));
  }

  std::string versions() override { return host_->ask({"versions"}).at(1); }

  /// What a worker does not share with its host, and the batch.
  [[nodiscard]] std::uint64_t memory(std::uint64_t size) const override {
    return (32 << 20) + max_room_bytes + size * 3 * sizeof(std::int32_t);
  }

 private:
  std::shared_ptr<PythonHost> host_;
};

/// Its stored members, "1" if it has a second start, the number of its defaults, and for each a
/// name, "1" if it has a value, and that value.
PluginFunction read_function(Words::const_iterator& word) {
  PluginFunction function;
  for (const auto& [name, member] : plugin_columns) function.*member = *word++;
  function.has_second_start = *word++ == "1";
  const int defaults = std::stoi(*word++);
  for (int i = 0; i < defaults; ++i, word += 3) {
    const bool has_value = word[1] == "1";
    function.defaults[word[0]] = has_value ? std::optional(word[2]) : std::nullopt;
  }
  return function;
}

}  // namespace

std::vector<PluginFunction> load_python(std::span<const Path> files) {
  const auto host = std::make_shared<PythonHost>(files.front());
  const auto plugin = std::make_shared<Python>(host);
  std::vector<PluginFunction> functions;
  for (const Path& file : files) {
    const Words answer = host->ask({"load", file});
    if (!answer.front().empty())
      refuse("the plug-in {} does not load: {}", file.string(), answer.front());
    for (auto word = answer.begin() + 1; word != answer.end();) {
      functions.push_back(read_function(word));
      functions.back().plugin = plugin;
      note_order(functions.back());
    }
  }
  return functions;
}

}  // namespace experiments
