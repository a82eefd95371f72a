// A Python process that calls plug-ins for one thread. The other end is
// directed_animals/plugins/worker.py.
#pragma once

#include <functional>
#include <memory>

#include "plugins/plugin.hpp"
#include "plugins/python_host.hpp"

namespace experiments {

/// The key of the streams, beta or nothing, and then the values of the parameters.
void append_context(Words& request, const SampleContext& context);

/// Gives the sink the values in an answer. That has two words for each output: how many values each
/// sample has, and all of them.
void deliver(const Words& answer, const Caller::Sink& sink);

class PythonWorker {
 public:
  PythonWorker(std::shared_ptr<PythonHost> host, std::vector<PluginFunction> functions,
               animals::Heartbeat heartbeat);
  PythonWorker(const PythonWorker&) = delete;
  PythonWorker& operator=(const PythonWorker&) = delete;
  ~PythonWorker();

  /// Memory that the worker can read. It keeps its contents, but may move.
  std::byte* share(std::size_t bytes);

  /// The answer, whose first word is empty. A failure throws, and names the sample for which
  /// `index_of` takes the row that the worker was at.
  Words ask(const Words& request, const SampleContext& context,
            const std::function<std::uint64_t(std::uint64_t row)>& index_of);

 private:
  /// Returns how the worker ended.
  std::string end();

  std::shared_ptr<PythonHost> host_;
  std::vector<PluginFunction> functions_;
  animals::Heartbeat heartbeat_;
  Channel channel_;
  SharedMemory memory_;
  std::string process_;
};

}  // namespace experiments
