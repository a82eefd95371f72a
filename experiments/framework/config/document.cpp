#include "framework/config/document.hpp"

#include <yaml-cpp/anchor.h>
#include <yaml-cpp/emitter.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <sstream>

#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/config/text.hpp"

namespace experiments {
namespace {

class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(const std::string& name, std::string_view text) : name_(name), text_(text) {}

  [[nodiscard]] NodePointer root() const { return root_; }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (root_)
      reject(mark.line + 1,
             "a second document begins here; a config holds one, so remove the '---' or split the "
             "file");
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    open(Node::Kind::empty, mark, anchor);
    close();
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    if (!is_utf8(value)) reject(mark.line + 1, "this line is not UTF-8; save the file as UTF-8");
    Node& node = open(trimmed(value).empty() ? Node::Kind::empty : Node::Kind::text, mark, anchor);
    node.text = value;
    node.is_quoted = tag == "!" || tag == "tag:yaml.org,2002:str";
    node.follows_bare_comma = follows_bare_comma(mark);
    close();
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end())
      reject(mark.line + 1,
             "this alias stands inside the value that it names; write the value out");
    count(found->second.second, mark);
    attach(found->second.first);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::list, mark, anchor);
  }
  void OnSequenceEnd() override {
    for (const NodePointer& item : open_.back().node->items) {
      // The 024 of [1,024]. Other commas are judged by the reader of the list: see commas.hpp.
      if (item->follows_bare_comma && item->text.size() == 3 && item->text[0] == '0' &&
          is_digits(item->text)) {
        reject(item->line,
               "a comma in a list separates two values; write a thousand as 1000 or 1_000, and a "
               "decimal as 0.5");
      }
    }
    close();
  }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::map, mark, anchor);
  }
  void OnMapEnd() override {
    pair_up(*open_.back().node);
    close();
  }

 private:
  struct Open {
    std::shared_ptr<Node> node;
    YAML::anchor_t anchor;
    std::size_t values_before;
  };

  [[noreturn]] void reject(int line, std::string_view why) const {
    refuse("{}:{}: {}", name_, line, why);
  }

  [[nodiscard]] bool follows_bare_comma(const YAML::Mark& mark) const {
    const auto at = static_cast<std::size_t>(mark.pos);
    return at >= 2 && at < text_.size() && is_digits(text_.substr(at - 2, 1)) &&
           text_[at - 1] == ',' && is_digits(text_.substr(at, 1));
  }

  void count(std::size_t values, const YAML::Mark& mark) {
    values_ += values;
    if (values_ > max_values) {
      reject(mark.line + 1,
             fmt::format("with its aliases expanded, the config passes the limit of {} values",
                         with_commas(max_values)));
    }
  }

  Node& open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (open_.size() > max_nesting)
      reject(mark.line + 1, fmt::format("nesting passes the limit of {} levels", max_nesting));
    open_.push_back(
        {std::make_shared<Node>(Node{.kind = kind, .line = mark.line + 1}), anchor, values_});
    count(1, mark);
    return *open_.back().node;
  }

  void close() {
    const Open closed = open_.back();
    open_.pop_back();
    if (closed.anchor != YAML::NullAnchor)
      anchored_[closed.anchor] = {closed.node, values_ - closed.values_before};
    attach(closed.node);
  }

  void attach(const NodePointer& node) {
    if (open_.empty()) {
      root_ = node;
    } else {
      open_.back().node->items.push_back(node);
    }
  }

  /// Turns the items of a map, keys and values in turn, into its entries.
  void pair_up(Node& map) const {
    std::map<std::string, int> lines;
    std::vector<NodePointer> merged;
    for (std::size_t i = 0; i + 1 < map.items.size(); i += 2) {
      const Node& key = *map.items[i];
      const NodePointer& value = map.items[i + 1];
      if (key.kind != Node::Kind::text)
        reject(key.line, "a key must be a word, as in 'sizes: 1024'");
      if (key.follows_bare_comma && i > 0) {
        reject(key.line, fmt::format("a comma ends a value here, even in {}; write a decimal as "
                                     "1.5, and a thousand as 1000 or 1_000",
                                     in_quotes(map.items[i - 1]->text + ',' + key.text)));
      }
      const std::string name(trimmed(key.text));
      if (const auto [first, is_new] = lines.emplace(name, key.line); !is_new) {
        reject(key.line, fmt::format("the key {} is repeated from line {}; keep one of them",
                                     in_quotes(name), first->second));
      }
      if (name == "<<") {
        merged = value->kind == Node::Kind::list ? value->items : std::vector{value};
      } else {
        map.entries.push_back({name, key.line, value});
      }
    }
    for (const NodePointer& other : merged) {
      if (other->kind != Node::Kind::map)
        reject(lines["<<"], "'<<' merges a map, or a list of maps");
      for (const Entry& entry : other->entries) {
        if (lines.emplace(entry.key, entry.line).second)
          map.entries.push_back({entry.key, entry.line, entry.value, true});
      }
    }
    map.items.clear();
  }

  const std::string& name_;
  std::string_view text_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, std::pair<NodePointer, std::size_t>> anchored_;  // and its values
  std::size_t values_ = 0;
  NodePointer root_;
};

/// Refuses indentation by tabs, which yaml-cpp may misread in silence. It also trips on a tab in a
/// line that holds nothing else, so those go, as do the no-break spaces of text from a web page.
std::string with_plain_spaces(const std::string& text, const std::string& name) {
  std::istringstream lines(text);
  std::string result;
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    const std::size_t quote = std::min(line.find_first_of("'\""), line.size());
    for (std::size_t at = quote; at-- > 0;) {
      if (line.compare(at, 2, "\xc2\xa0") == 0) line.replace(at, 2, " ");
    }
    const std::size_t start = line.find_first_not_of(" \t");
    if (line.find('\t') < start) {
      if (start != std::string::npos && line[start] != '#') {
        refuse("{}:{}: {} is indented with a tab; YAML needs spaces", name, number,
               in_quotes(line.substr(start)));
      }
      line.erase(0, start);
    }
    result += line + '\n';
  }
  return result;
}

std::string line_of(const std::string& text, int number) {
  std::istringstream lines(text);
  std::string line;
  while (number-- > 0 && std::getline(lines, line)) {
  }
  return line;
}

}  // namespace

NodePointer parse_document(std::string_view bytes, const std::string& name) {
  const std::string text = with_plain_spaces(decode_text(bytes, name), name);
  std::istringstream stream(text);
  TreeBuilder builder(name, text);
  const auto is_map = [&] { return builder.root() && builder.root()->kind == Node::Kind::map; };
  try {
    YAML::Parser parser(stream);
    if (parser.HandleNextDocument(builder) && is_map()) parser.HandleNextDocument(builder);
  } catch (const YAML::Exception& error) {
    const int line = std::max(error.mark.line, 0) + 1;
    const std::string near = line_of(text, line);
    refuse(
        "{}:{}: this is not valid YAML ({}){}; check the brackets, quotes and indentation up to "
        "here",
        name, line, in_quotes(error.msg), near.empty() ? "" : " at " + in_quotes(near));
  }
  if (is_map()) return builder.root();
  if (!builder.root() || builder.root()->kind == Node::Kind::empty) {
    refuse("{}:1: the config is empty; it needs lines such as 'sizes: 1024' and 'samples: 1e6'",
           name);
  }
  refuse("{}:{}: a config is made of 'key: value' lines, with a space after each colon", name,
         builder.root()->line);
}

std::string yaml_string(const std::string& text) {
  YAML::Emitter emitter;
  emitter << YAML::DoubleQuoted << text;
  return emitter.c_str();
}

}  // namespace experiments
