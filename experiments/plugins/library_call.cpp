#include "plugins/library_call.hpp"

#include <algorithm>
#include <cmath>

#include "framework/base/errors.hpp"
#include "plugins/crash_report.hpp"

namespace experiments {

LibraryCall::LibraryCall(const PluginFunction& function)
    : animals_call{.random = next_random,
                   .bins = make_bins,
                   .scratch = make_scratch,
                   .resize_state = resize_own_state,
                   .beta = give_beta},
      title_(function.title()),
      outputs_(outputs_of(function)),
      values_(outputs_.size()),
      profiles_(outputs_.size()) {}

void LibraryCall::begin(std::uint64_t index, const SampleContext& context) {
  index_ = index;
  context_ = &context;
  stream_ = {context.key, index};
  texts_.clear();
  for (const std::string& text : context.arguments.texts) texts_.push_back(text.c_str());
  texts = texts_.data();
  numbers = context.arguments.numbers.data();
  lattice = context.lattice.c_str();
  values = values_.data();
  state_.clear();
  state = nullptr;
  state_size = 0;
}

void LibraryCall::make(EntryPoint entry) {
  pieces_used_ = 0;
  try {
    const InPlugin inside(title_, index_, context_->description);
    if (const char* const message = entry(this); message != nullptr && fault_.empty())
      fault_ = message;
  } catch (const std::exception& error) {
    fault_ = fmt::format("it threw an exception: {}", error.what());
  } catch (...) {
    fault_ = "it threw an exception";
  }
  if (!fault_.empty()) give_up(std::exchange(fault_, ""));
}

void LibraryCall::make(EntryPoint entry, const Caller::Sink& sink, std::size_t& output) {
  std::ranges::fill(values_, std::nan(""));
  for (std::vector<double>& profile : profiles_) profile.clear();
  make(entry);
  for (std::size_t i = 0; i < outputs_.size(); ++i) check(i);
  for (std::size_t i = 0; i < outputs_.size(); ++i) sink(output++, given(i));
}

void LibraryCall::save(animals::StateWriter& saved) const {
  saved.put(stream_.position());
  saved.put_list(state_);
}

void LibraryCall::load(animals::StateReader& saved) {
  std::uint64_t position = 0;
  saved.get(position);
  stream_.seek(position);
  saved.get_list(state_);
  state = state_.data();
  state_size = state_.size();
}

void LibraryCall::give_up(std::string_view fault) const {
  throw PluginFailure(title_, index_, *context_, fault);
}

double* LibraryCall::make_bins(animals_call* call, std::size_t output, std::size_t count) {
  LibraryCall& self = own(call);
  if (output >= self.outputs_.size() || self.outputs_[output].type) {
    self.fault_ = fmt::format("it asked for bins of output {}, which is no profile", output);
  } else if (count > max_profile_bins) {
    self.fault_ = fmt::format("it asked for {} bins, and the limit is {}", count, max_profile_bins);
  } else {
    self.profiles_[output].clear();
    return self.resized(self.profiles_[output], count);
  }
  return nullptr;
}

void* LibraryCall::make_scratch(animals_call* call, std::size_t bytes) {
  LibraryCall& self = own(call);
  if (self.pieces_used_ == self.pieces_.size()) self.pieces_.emplace_back();
  std::vector<std::byte>& piece = self.pieces_[self.pieces_used_++];
  piece.clear();
  return self.resized(piece, bytes);
}

void* LibraryCall::resize_own_state(animals_call* call, std::size_t bytes) {
  LibraryCall& self = own(call);
  if (bytes > max_state_bytes) {
    self.fault_ = fmt::format("it asked for a state of {} bytes, and the limit is {}", bytes,
                              max_state_bytes);
    return nullptr;
  }
  self.state = self.resized(self.state_, bytes);
  self.state_size = self.state_.size();
  return self.state;
}

double LibraryCall::give_beta(animals_call* call) {
  LibraryCall& self = own(call);
  self.has_asked_for_beta_ = true;
  if (!self.context_->beta)
    self.fault_ = "it asked for beta; add the keys 'weight' and 'beta' to the config";
  return self.context_->beta.value_or(0);
}

/// No exception may pass through the plug-in.
template <class Value>
Value* LibraryCall::resized(std::vector<Value>& memory, std::size_t count) try {
  memory.reserve(1);
  memory.resize(count);
  return memory.data();
} catch (const std::exception&) {
  fault_ = "it asked for more memory than there is";
  return nullptr;
}

std::span<const double> LibraryCall::given(std::size_t output) const {
  return outputs_[output].type ? std::span(&values_[output], 1) : std::span(profiles_[output]);
}

void LibraryCall::check(std::size_t output) const {
  const animals::ValueType type = outputs_[output].type.value_or(animals::ValueType::real);
  for (const double value : given(output)) {
    if (fits(type, value)) continue;
    const char* const rule = type == animals::ValueType::real
                                 ? "and must be below 2^63 in size"
                                 : "which does not fit its declared type; declare it as real";
    const std::string found =
        std::isnan(value) ? "NaN, or was not set" : fmt::format("{}, {}", value, rule);
    give_up(fmt::format("{} is {}", outputs_[output].name, found));
  }
}

}  // namespace experiments
