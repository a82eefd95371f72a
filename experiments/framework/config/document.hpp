// A YAML document as a plain tree, with aliases and merge keys resolved and every line known.
//
// The tree is built from yaml-cpp's parser events, since its own nodes let repeated keys, cycles
// and later documents pass in silence.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace experiments {

inline constexpr std::size_t max_config_bytes = 1 << 20;
inline constexpr std::size_t max_nesting = 32;
inline constexpr std::size_t max_values = 100'000;  ///< with every alias expanded

struct Node;
using NodePointer = std::shared_ptr<const Node>;

struct Entry {
  std::string key;
  int line = 0;
  NodePointer value;
  bool is_merged = false;  ///< by '<<'; such entries come last
};

struct Node {
  enum class Kind : std::uint8_t { empty, text, list, map };

  Kind kind = Kind::empty;
  int line = 0;
  std::string text;
  bool is_quoted = false;
  bool follows_bare_comma = false;  ///< and a digit before that, as the 384 of 16,384
  std::vector<NodePointer> items;
  std::vector<Entry> entries;
};

/// Parses the bytes of a config, whose top level must be a map. `name` is for messages.
NodePointer parse_document(std::string_view bytes, const std::string& name);

/// `text` as a YAML string that reads back unchanged.
std::string yaml_string(const std::string& text);

}  // namespace experiments
