#pragma once

// Parsers for the values of options. Each passes what it read to a setter. Limits that the server
// enforces are left to it, so that they are stated in one place.

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "client/cli/options/usage.h"
#include "waypost/v1/common.pb.h"

namespace waypost::cli {

template <typename Value>
using Setter = std::function<void(Value)>;

// A setter that assigns to a variable. Any narrowing must be ruled out by the parser's range.
template <typename Target>
auto Into(Target& target) {
  return [&target](auto value) { target = static_cast<Target>(std::move(value)); };
}

// A setter that calls one of a message's, as in Into(query, &v1::PathQuery::set_weight).
template <typename Message, typename Field>
Setter<Field> Into(Message& message, void (Message::*set)(Field)) {
  return [&message, set](Field value) { (message.*set)(value); };
}

// The whole of `text` as a finite number, or as a whole one with no sign.
std::optional<double> ToNumber(std::string_view text);
std::optional<uint64_t> ToCount(std::string_view text);
// The id of a node, from that or from its name.
std::optional<uint64_t> ToNode(std::string_view text);
// Numbers with commas between them; none if any item is not one.
std::vector<double> ToNumbers(std::string_view text);
// The two sides of the last '='. With no '=', the second is empty.
std::pair<std::string_view, std::string_view> SplitAtEquals(std::string_view text);

Parser Flag(Setter<bool> set);
Parser Text(Setter<std::string> set);
// Text that a message can carry.
Parser Name(Setter<std::string> set);
Parser Number(Setter<double> set, double least = std::numeric_limits<double>::lowest(),
              double most = std::numeric_limits<double>::max());
Parser Count(Setter<uint64_t> set, uint64_t least = 0,
             uint64_t most = std::numeric_limits<uint64_t>::max());
// X,Y or X,Y,Z.
Parser Position(Setter<v1::Point> set);
// A position, or node:ID.
Parser Place(Setter<v1::Location> set);

// Words, and the numbers that they stand for.
using Choices = std::vector<std::pair<std::string, int>>;

// The values of one of the API's enums, under the names that EnumWord gives them.
Choices ChoicesOf(const google::protobuf::EnumDescriptor& type);
// As in "a, b or c".
std::string ListChoices(const Choices& choices);
Parser Choice(Setter<int> set, Choices choices);

// An option whose help ends with the values of one of the API's enums.
template <typename Message, typename Enum>
Option EnumOption(std::string name, const std::string& help, Message& message,
                  void (Message::*set)(Enum)) {
  const Choices choices = ChoicesOf(*google::protobuf::GetEnumDescriptor<Enum>());
  return {
      std::move(name), "NAME", help + ": " + ListChoices(choices),
      Choice([&message, set](int value) { (message.*set)(static_cast<Enum>(value)); }, choices)};
}

// The positional argument that names a graph.
Option GraphArgument(std::string& name);
// An optional one that chooses graphs by the start of their names.
Option PrefixArgument(std::string& prefix);
// --expect-version.
Option VersionOption(std::optional<uint64_t>& version);

}  // namespace waypost::cli
