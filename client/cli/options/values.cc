#include "client/cli/options/values.h"

#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/output/text.h"
#include "client/sdk/utf8.h"
#include "waypost/query.h"

namespace waypost::cli {
namespace {

template <typename Value>
std::optional<Value> FromChars(std::string_view text) {
  Value value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

std::optional<v1::Location> ToPosition(std::string_view text) {
  std::vector<double> axes = ToNumbers(text);
  if (axes.size() != 2 && axes.size() != 3) return std::nullopt;
  axes.resize(3);
  return At(axes[0], axes[1], axes[2]);
}

std::optional<v1::Location> ToPlace(std::string_view text) {
  constexpr std::string_view kNode = "node:";
  if (!text.starts_with(kNode)) return ToPosition(text);
  const std::string name(text.substr(kNode.size()));
  if (const std::optional<uint64_t> id = ToCount(name)) return AtNode(*id);
  if (!ToNode(name)) return std::nullopt;
  v1::Location place;
  place.set_node_name(name);
  return place;
}

}  // namespace

std::optional<double> ToNumber(std::string_view text) {
  const std::optional<double> number = FromChars<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<uint64_t> ToCount(std::string_view text) { return FromChars<uint64_t>(text); }

std::optional<uint64_t> ToNode(std::string_view text) {
  const std::string name(text);
  // A number that is no id is a slip, and not a name.
  if (name.empty() || ToNumber(name) || sdk::ToValidUtf8(name) != name) return ToCount(name);
  return NodeIdOf(name);
}

std::vector<double> ToNumbers(std::string_view text) {
  std::vector<double> numbers;
  for (const absl::string_view word : absl::StrSplit(std::string(text), ',')) {
    const std::optional<double> number = ToNumber(std::string(absl::StripAsciiWhitespace(word)));
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

std::pair<std::string_view, std::string_view> SplitAtEquals(std::string_view text) {
  const size_t equals = text.rfind('=');
  if (equals == std::string_view::npos) return {text, {}};
  return {text.substr(0, equals), text.substr(equals + 1)};
}

Parser Flag(Setter<bool> set) {
  return [set = std::move(set)](std::string_view /*text*/) {
    set(true);
    return absl::OkStatus();
  };
}

Parser Text(Setter<std::string> set) {
  return [set = std::move(set)](std::string_view text) {
    if (text.empty()) return absl::InvalidArgumentError("a value");
    set(std::string(text));
    return absl::OkStatus();
  };
}

Parser Name(Setter<std::string> set) {
  return [set = std::move(set)](std::string_view text) {
    const std::string name(text);
    if (sdk::ToValidUtf8(name) != name) return absl::InvalidArgumentError("text in UTF-8");
    set(name);
    return absl::OkStatus();
  };
}

Parser Number(Setter<double> set, double least, double most) {
  return [set = std::move(set), least, most](std::string_view text) {
    const std::optional<double> number = ToNumber(text);
    if (!number) return absl::InvalidArgumentError("a finite number");
    if (*number < least || *number > most) {
      return absl::InvalidArgumentError(
          absl::StrCat("a number from ", FormatNumber(least), " to ", FormatNumber(most)));
    }
    set(*number);
    return absl::OkStatus();
  };
}

Parser Count(Setter<uint64_t> set, uint64_t least, uint64_t most) {
  return [set = std::move(set), least, most](std::string_view text) {
    const std::optional<uint64_t> count = ToCount(text);
    if (!count || *count < least || *count > most) {
      const bool capped = most < std::numeric_limits<uint64_t>::max();
      return absl::InvalidArgumentError(
          absl::StrCat("a whole number from ", least, capped ? absl::StrCat(" to ", most) : " up"));
    }
    set(*count);
    return absl::OkStatus();
  };
}

Parser Position(Setter<v1::Point> set) {
  return [set = std::move(set)](std::string_view text) {
    const std::optional<v1::Location> place = ToPosition(text);
    if (!place) return absl::InvalidArgumentError("X,Y or X,Y,Z");
    set(place->position());
    return absl::OkStatus();
  };
}

Parser Place(Setter<v1::Location> set) {
  return [set = std::move(set)](std::string_view text) {
    const std::optional<v1::Location> place = ToPlace(text);
    if (!place) return absl::InvalidArgumentError("X,Y or X,Y,Z or node:ID");
    set(*place);
    return absl::OkStatus();
  };
}

Choices ChoicesOf(const google::protobuf::EnumDescriptor& type) {
  Choices choices;
  for (int i = 0; i < type.value_count(); ++i) {
    const int number = type.value(i)->number();
    std::string word = EnumWord(type, number);
    if (word != "unspecified") choices.emplace_back(std::move(word), number);
  }
  return choices;
}

std::string ListChoices(const Choices& choices) {
  std::string list;
  for (size_t i = 0; i < choices.size(); ++i) {
    if (i > 0) list += i + 1 == choices.size() ? " or " : ", ";
    list += choices[i].first;
  }
  return list;
}

Parser Choice(Setter<int> set, Choices choices) {
  return [set = std::move(set), choices = std::move(choices)](std::string_view text) {
    for (const auto& [word, number] : choices) {
      if (!absl::EqualsIgnoreCase(word, std::string(text))) continue;
      set(number);
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError(ListChoices(choices));
  };
}

Option GraphArgument(std::string& name) {
  return {.name = "NAME",
          .value = "",
          .help = "The graph",
          .parse = Name(Into(name)),
          .required = true};
}

Option PrefixArgument(std::string& prefix) {
  Option option = GraphArgument(prefix);
  option.name = "PREFIX";
  option.help = "Only names that start with this";
  option.required = false;
  return option;
}

Option VersionOption(std::optional<uint64_t>& version) {
  return {"--expect-version,--if-version", "N",
          "Only if the graph is at this version; 0 means that it is absent", Count(Into(version))};
}

}  // namespace waypost::cli
