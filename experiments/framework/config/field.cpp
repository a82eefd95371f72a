#include "framework/config/field.hpp"

#include <algorithm>

#include "framework/base/format.hpp"
#include "framework/config/names.hpp"
#include "framework/config/text.hpp"

namespace experiments {

Field::Field(std::string_view bytes, std::string file)
    : file_(std::move(file)),
      node_(parse_document(bytes, file_)),
      line_(node_->line),
      warnings_(std::make_shared<std::set<std::string>>()) {}

Field::Field(const Field& parent, NodePointer node, int line, std::string_view key)
    : file_(parent.file_),
      node_(std::move(node)),
      line_(line),
      key_(parent.key_),
      warnings_(parent.warnings_) {
  if (!key_.empty() && !key.empty()) key_ += '.';
  key_ += key;
}

std::string Field::with_place(std::string_view why) const {
  return fmt::format("{}:{}: {}{}{}", file_, line_, key_, key_.empty() ? "" : ": ", why);
}

void Field::reject(std::string_view why) const { throw Rejection(with_place(why)); }

void Field::warn(std::string_view why) const {
  if (const auto [warning, is_new] = warnings_->insert(with_place(why)); is_new)
    experiments::warn(*warning);
}

void Field::allow_only(std::span<const std::string> keys, std::string_view what) const {
  for (const Entry& entry : node_->entries) {
    Field(*this, entry.value, entry.line, "").located([&] {
      return parse_choice(entry.key, keys, what);
    });
  }
}

std::optional<Field> Field::find(std::string_view key, std::span<const std::string> keys) const {
  const auto is_for_key = [&](const Entry& entry) {
    const std::string spelling = decomposed(entry.key);
    return spelling == decomposed(key) || (lower_case(spelling) == folded(key) &&
                                           std::ranges::count(keys, spelling, decomposed) == 0);
  };
  const auto end = node_->entries.end();
  const auto entry = std::find_if(node_->entries.begin(), end, is_for_key);
  if (entry == end) return std::nullopt;
  if (const auto again = std::find_if(entry + 1, end, is_for_key);
      again != end && !again->is_merged) {
    Field(*this, again->value, again->line, "")
        .reject(fmt::format("the key {} is repeated from line {}; keep one of them", in_quotes(key),
                            entry->line));
  }
  Field field(*this, entry->value, entry->line, key);
  const Node& value = *entry->value;
  if (value.kind != Node::Kind::text && value.items.empty() && value.entries.empty()) {
    field.reject("the value is empty; give one, or remove the key");
  }
  return field;
}

Field Field::require(std::string_view key, std::string_view example) const {
  auto field = find(key);
  if (!field)
    reject(fmt::format("the key '{0}' is missing; add one such as '{0}: {1}'", key, example));
  return *field;
}

std::vector<Field> Field::items() const {
  if (!is_list()) return {*this};
  check_commas(CommaMark::thousands);
  std::vector<Field> items;
  for (const NodePointer& item : node_->items) {
    // An empty item's line is that of whatever follows it.
    items.push_back({*this, item, item->kind == Node::Kind::empty ? line_ : item->line, ""});
  }
  return items;
}

void Field::check_commas(CommaMark mark) const {
  const auto warning = warning_about_commas(*node_, mark);
  if (!warning) return;
  if (warning->is_certain) reject(warning->message);
  warn(warning->message);
}

std::string Field::text() const {
  if (node_->kind == Node::Kind::empty) reject("an entry is empty; give it a value, or remove it");
  if (node_->kind != Node::Kind::text)
    reject(fmt::format("give a single value here, not a {}", is_list() ? "list" : "map"));
  return node_->text;
}

mpq_class Field::number() const {
  return located([value = text()] { return parse_number(value); });
}

std::uint64_t Field::count(std::uint64_t least, std::uint64_t most) const {
  return located([&, value = text()] {
    return parse_count(value, least, most, [&](std::string_view why) { warn(why); });
  });
}

std::size_t Field::choice(std::span<const std::string> names, std::string_view what) const {
  return located([&, value = text()] { return parse_choice(value, names, what); });
}

std::vector<std::size_t> Field::choices(std::span<const std::string> names,
                                        std::string_view what) const {
  std::vector<std::size_t> chosen;
  for (const Field& item : items()) {
    const std::size_t index = item.choice(names, what);
    if (std::ranges::count(chosen, index) > 0)
      item.reject(fmt::format("'{}' is repeated; list it once", names[index]));
    chosen.push_back(index);
  }
  return chosen;
}

}  // namespace experiments
