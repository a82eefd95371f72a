// Typed reading of a config's values. Every refusal names the file, the line and the key.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "framework/base/errors.hpp"
#include "framework/config/commas.hpp"
#include "framework/config/document.hpp"
#include "framework/config/values.hpp"

namespace experiments {

class Field {
 public:
  /// The whole of a config.
  Field(std::string_view bytes, std::string file);

  [[noreturn]] void reject(std::string_view why) const;
  /// Each warning is shown once, however often the field is read.
  void warn(std::string_view why) const;

  [[nodiscard]] bool is_map() const { return node_->kind == Node::Kind::map; }
  [[nodiscard]] bool is_list() const { return node_->kind == Node::Kind::list; }
  [[nodiscard]] bool is_quoted() const { return node_->is_quoted; }

  /// Refuses a map with any other key.
  void allow_only(std::span<const std::string> keys, std::string_view what = "key") const;
  /// In any letter case, unless that spells another of the `keys`, as with t beside T.
  [[nodiscard]] std::optional<Field> find(std::string_view key,
                                          std::span<const std::string> keys = {}) const;
  /// `example` is a value to suggest if the key is missing.
  [[nodiscard]] Field require(std::string_view key, std::string_view example) const;

  /// The items of a list, or a single value as a list of one.
  [[nodiscard]] std::vector<Field> items() const;
  /// Refuses a list in which commas were meant as `mark`, and warns if they may have been.
  void check_commas(CommaMark mark) const;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] mpq_class number() const;
  [[nodiscard]] std::uint64_t count(std::uint64_t least, std::uint64_t most) const;
  [[nodiscard]] std::size_t choice(std::span<const std::string> names, std::string_view what) const;
  /// One or more different choices.
  [[nodiscard]] std::vector<std::size_t> choices(std::span<const std::string> names,
                                                 std::string_view what) const;

  /// Calls `read`, and adds this field's place to a complaint that has none.
  template <class Read>
  auto located(Read read) const {
    try {
      return read();
    } catch (const Rejection&) {
      throw;
    } catch (const UsageError& error) {
      reject(error.what());
    }
  }

 private:
  struct Rejection : UsageError {
    using UsageError::UsageError;
  };

  Field(const Field& parent, NodePointer node, int line, std::string_view key);

  [[nodiscard]] std::string with_place(std::string_view why) const;

  std::string file_;
  NodePointer node_;
  int line_;
  std::string key_;
  std::shared_ptr<std::set<std::string>> warnings_;  // of the whole config
};

}  // namespace experiments
