#include "plugins/python_worker.hpp"

#include <algorithm>

#include "framework/base/errors.hpp"

namespace experiments {
namespace {

/// At the start of the shared memory. Python sets it before each call.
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

}  // namespace

void append_context(Words& request, const SampleContext& context) {
  for (const std::uint64_t word : context.key) request.push_back(std::to_string(word));
  request.push_back(context.beta ? fmt::format("{}", *context.beta) : "");
  request.insert(request.end(), context.arguments.texts.begin(), context.arguments.texts.end());
}

void deliver(const Words& answer, const Caller::Sink& sink) {
  for (std::size_t output = 0; 2 * output + 2 < answer.size(); ++output) {
    const auto values = numbers_in<double>(answer[2 * output + 2]);
    std::span rest(values);
    for (const std::uint64_t count : numbers_in<std::uint64_t>(answer[2 * output + 1])) {
      sink(output, rest.first(count));
      rest = rest.subspan(count);
    }
  }
}

PythonWorker::PythonWorker(std::shared_ptr<PythonHost> host, std::vector<PluginFunction> functions,
                           animals::Heartbeat heartbeat)
    : host_(std::move(host)), functions_(std::move(functions)), heartbeat_(std::move(heartbeat)) {
  share(0);
  Words request{"fork"};
  for (const PluginFunction& function : functions_)
    request.insert(request.end(), {function.name, function.parameters, function.outputs});
  const Descriptor far_end = channel_.take_far_end();
  const Words answer = host_->ask(request, std::array{far_end.number(), memory_.descriptor()});
  if (!answer.front().empty())
    fail("{} cannot start: {}", functions_.front().title(), answer.front());
  process_ = answer.at(1);
}

PythonWorker::~PythonWorker() {
  try {
    end();
  } catch (const std::exception&) {
    // It ends with its host.
  }
}

std::byte* PythonWorker::share(std::size_t bytes) {
  return memory_.reserve(sizeof(Position) + bytes) + sizeof(Position);
}

Words PythonWorker::ask(const Words& request, const SampleContext& context,
                        const std::function<std::uint64_t(std::uint64_t)>& index_of) {
  auto& position = *reinterpret_cast<Position*>(memory_.reserve(sizeof(Position)));
  position = {};
  std::optional<Words> answer = channel_.ask(request, heartbeat_);
  if (const std::string fault = answer ? answer->front() : end(); !fault.empty()) {
    throw PluginFailure(functions_.at(position.function).title(), index_of(position.row), context,
                        fault);
  }
  return std::move(answer).value();
}

std::string PythonWorker::end() {
  if (process_.empty()) return "Python has ended";
  const Words answer = host_->ask({"end", std::exchange(process_, "")});
  return answer.front().empty() ? describe_end(std::stoi(answer.at(1))) : answer.front();
}

}  // namespace experiments
