#include "plugins/python.hpp"

#include <algorithm>
#include <cstring>

#include "framework/base/errors.hpp"
#include "plugins/python_host.hpp"
#include "plugins/signature.hpp"

namespace experiments {
namespace {

/// Animals go to Python in batches of about this many bytes, so that the handover costs little.
constexpr std::size_t batch_bytes = 1 << 22;

/// At the start of the shared memory, and before the cells. Python sets it before each call.
struct Position {
  std::uint64_t function = 0;
  std::uint64_t row = 0;
};

template <class Number>
std::vector<Number> numbers_in(const std::string& bytes) {
  std::vector<Number> numbers(bytes.size() / sizeof(Number));
  std::ranges::copy(bytes, reinterpret_cast<char*>(numbers.data()));
  return numbers;
}

/// The key, and then the values of the parameters.
void append_context(Words& request, const SampleContext& context) {
  for (const std::uint64_t word : context.key) request.push_back(std::to_string(word));
  request.insert(request.end(), context.arguments.texts.begin(), context.arguments.texts.end());
}

class PythonCaller : public Caller {
 public:
  PythonCaller(std::shared_ptr<PythonHost> host, std::vector<PluginFunction> functions, Sink sink,
               animals::Heartbeat heartbeat)
      : host_(std::move(host)),
        functions_(std::move(functions)),
        sink_(std::move(sink)),
        heartbeat_(std::move(heartbeat)) {
    memory_.reserve(sizeof(Position));
    Words request{"fork"};
    for (const PluginFunction& function : functions_)
      request.insert(request.end(), {function.name, function.parameters, function.outputs});
    const Descriptor far_end = channel_.take_far_end();
    const Words answer = host_->ask(request, std::array{far_end.number(), memory_.descriptor()});
    if (!answer.front().empty())
      fail("{} cannot start: {}", functions_.front().title(), answer.front());
    process_ = answer.at(1);
  }
  PythonCaller(const PythonCaller&) = delete;
  PythonCaller& operator=(const PythonCaller&) = delete;
  ~PythonCaller() override {
    try {
      end();
    } catch (const std::exception&) {
      // It ends with its host.
    }
  }

  void observe(std::uint64_t index, animals::Coordinates cells) override {
    const std::size_t bytes = cells.values.size_bytes();
    const std::size_t rows = std::max<std::size_t>(batch_bytes / bytes, 1);
    std::byte* const start = memory_.reserve(sizeof(Position) + rows * bytes) + sizeof(Position);
    std::memcpy(start + indices_.size() * bytes, cells.values.data(), bytes);
    indices_.push_back(index);
    size_ = cells.size();
    dimension_ = cells.dimension;
    if (indices_.size() == rows) finish();
  }

  void finish() override {
    if (indices_.empty()) return;
    exchange({"observe", std::to_string(indices_.size()), std::to_string(size_),
              std::to_string(dimension_)},
             [&](std::uint64_t row) { return indices_.at(row); });
    indices_.clear();
  }

  void run(std::uint64_t first, std::uint64_t count) override {
    Words request{"run", std::to_string(first), std::to_string(count)};
    append_context(request, context);
    exchange(request, [&](std::uint64_t row) { return first + row; });
  }

 private:
  /// The answer has two words for each output: how many values each sample has, and all of them.
  void exchange(const Words& request, const std::function<std::uint64_t(std::uint64_t)>& index_of) {
    auto& position = *reinterpret_cast<Position*>(memory_.reserve(sizeof(Position)));
    position = {};
    const std::optional<Words> answer = channel_.ask(request, heartbeat_);
    if (const std::string fault = answer ? answer->front() : end(); !fault.empty()) {
      fail("{} failed on sample {} of {}: {}", functions_.at(position.function).title(),
           index_of(position.row), context.description, fault);
    }
    for (std::size_t output = 0; 2 * output + 2 < answer->size(); ++output) {
      const auto values = numbers_in<double>((*answer)[2 * output + 2]);
      std::span rest(values);
      for (const std::uint64_t count : numbers_in<std::uint64_t>((*answer)[2 * output + 1])) {
        sink_(output, rest.first(count));
        rest = rest.subspan(count);
      }
    }
  }

  /// Returns how the worker ended.
  std::string end() {
    if (process_.empty()) return "Python has ended";
    const Words answer = host_->ask({"end", std::exchange(process_, "")});
    return answer.front().empty() ? describe_end(std::stoi(answer.at(1))) : answer.front();
  }

  std::shared_ptr<PythonHost> host_;
  std::vector<PluginFunction> functions_;
  Sink sink_;
  animals::Heartbeat heartbeat_;
  Channel channel_;
  SharedMemory memory_;
  std::string process_;
  // The animals that wait in the memory.
  std::vector<std::uint64_t> indices_;
  std::int64_t size_ = 0;
  int dimension_ = 0;
};

class Python : public Plugin {
 public:
  explicit Python(std::shared_ptr<PythonHost> host) : host_(std::move(host)) {}

  void prepare(PluginFunction& function, const SampleContext& trial) override {
    if (const Words answer = host_->ask({"compile", function.name}); !answer.front().empty())
      refuse("{} does not compile: {}", function.title(), answer.front());
    if (!function.outputs.empty()) return;
    Words request{"try", function.name, function.parameters};
    append_context(request, trial);
    const Words answer = host_->ask(request);
    if (!answer.front().empty())
      fail("{} failed on sample 0 of {}: {}", function.title(), trial.description, answer.front());
    function.outputs = answer.at(1);
  }

  std::unique_ptr<Caller> caller(std::vector<PluginFunction> functions, Caller::Sink sink,
                                 animals::Heartbeat heartbeat) override {
    return std::make_unique<PythonCaller>(host_, std::move(functions), std::move(sink),
                                          std::move(heartbeat));
  }

  /// What a worker does not share with its host, and the batch.
  [[nodiscard]] std::uint64_t memory(std::uint64_t size) const override {
    return (32 << 20) + batch_bytes + size * 3 * sizeof(std::int32_t);
  }

 private:
  std::shared_ptr<PythonHost> host_;
};

/// Its stored members, the number of its defaults, and for each a name, "1" if it has a value, and
/// that value.
PluginFunction read_function(Words::const_iterator& word) {
  PluginFunction function;
  for (const auto& [name, member] : plugin_columns) function.*member = *word++;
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
    }
  }
  return functions;
}

}  // namespace experiments
