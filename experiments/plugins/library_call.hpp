// One call of a function in a shared library, with all that plugin.h offers it.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "animals/plugin.h"
#include "plugins/plugin.hpp"
#include "plugins/signature.hpp"

namespace experiments {

using EntryPoint = const char* (*)(animals_call*);

/// The plug-in sees only the base. Every failure throws PluginFailure.
class LibraryCall : public animals_call {
 public:
  explicit LibraryCall(const PluginFunction& function);

  /// Turns to a sample, and to the start of its stream. The context must outlive the calls.
  void begin(std::uint64_t index, const SampleContext& context);
  /// Calls a function that gives no values.
  void make(EntryPoint entry);
  /// Calls one that does. The sink gets its outputs, numbered from `output` on, which moves past
  /// them.
  void make(EntryPoint entry, const Caller::Sink& sink, std::size_t& output);

  /// Of a chain: its state, and its place in the stream.
  void save(animals::StateWriter& saved) const;
  void load(animals::StateReader& saved);
  [[nodiscard]] bool has_asked_for_beta() const { return has_asked_for_beta_; }

  [[noreturn]] void give_up(std::string_view fault) const;

 private:
  static LibraryCall& own(animals_call* call) { return static_cast<LibraryCall&>(*call); }
  static std::uint64_t next_random(animals_call* call) { return own(call).stream_(); }
  static double* make_bins(animals_call* call, std::size_t output, std::size_t count);
  static void* make_scratch(animals_call* call, std::size_t bytes);
  static void* resize_own_state(animals_call* call, std::size_t bytes);
  static double give_beta(animals_call* call);

  template <class Value>
  Value* resized(std::vector<Value>& memory, std::size_t count);
  [[nodiscard]] std::span<const double> given(std::size_t output) const;
  void check(std::size_t output) const;

  std::string title_;
  std::vector<Output> outputs_;
  std::uint64_t index_ = 0;
  const SampleContext* context_ = nullptr;
  std::vector<const char*> texts_;
  animals::NamedStream stream_{{}, 0};
  std::vector<double> values_;
  std::vector<std::vector<double>> profiles_;
  std::deque<std::vector<std::byte>> pieces_;  // of scratch memory
  std::size_t pieces_used_ = 0;
  std::vector<std::byte> state_;
  bool has_asked_for_beta_ = false;
  std::string fault_;
};

}  // namespace experiments
