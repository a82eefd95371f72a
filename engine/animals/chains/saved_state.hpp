// The state of a chain as bytes, so that it can go on later or elsewhere.
#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace animals {

template <class Value>
concept PlainData = std::is_trivially_copyable_v<Value>;

class StateWriter {
 public:
  template <PlainData Value>
  void put(const Value& value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  void put_text(std::string_view text) {
    put<std::uint64_t>(text.size());
    bytes_ += text;
  }

  template <PlainData Value>
  void put_list(const std::vector<Value>& values) {
    put_text({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
  }

  [[nodiscard]] std::string take() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

/// Gives back what a StateWriter was given, in the same order. Throws std::runtime_error if the
/// bytes run out.
class StateReader {
 public:
  explicit StateReader(std::string_view bytes) : bytes_(bytes) {}

  template <PlainData Value>
  void get(Value& value) {
    std::memcpy(static_cast<void*>(&value), take(sizeof value).data(), sizeof value);
  }

  std::string_view get_text() {
    std::uint64_t size = 0;
    get(size);
    return take(size);
  }

  template <PlainData Value>
  void get_list(std::vector<Value>& values) {
    const std::string_view bytes = get_text();
    values.resize(bytes.size() / sizeof(Value));
    bytes.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(Value));
  }

 private:
  std::string_view take(std::uint64_t size) {
    if (size > bytes_.size()) throw std::runtime_error("a saved chain is cut short");
    const std::string_view taken = bytes_.substr(0, size);
    bytes_.remove_prefix(size);
    return taken;
  }

  std::string_view bytes_;
};

}  // namespace animals
