#include "client/cli/options/field_names.h"

#include <algorithm>
#include <array>
#include <regex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/cli/options/values.h"
#include "waypost/query.h"

namespace waypost::cli {
namespace {

// The options that are not spelled as their field, or as the last part of it.
constexpr auto kRenamedFields = std::to_array<std::pair<const char*, const char*>>({
    {"agent.area_costs", "--area-cost"},
    {"agent.size", "--unit-size"},
    {"clusters.cost", "--cluster-cost"},
    {"clusters.levels", "--cluster-levels"},
    {"clusters.size", "--cluster-size"},
    {"expected_version", "--expect-version"},
    {"expire_after_idle_seconds", "--expire"},
    {"goal", "--to"},
    {"goals", "--to"},
    {"origin", "--from"},
    {"raycast.target", "--to"},
    {"reach.goal", "--to"},
    {"snap_distance", "--snap"},
    {"source", "--from"},
    {"sources", "--from"},
    {"start", "--from"},
    {"targets", "--to"},
    {"wander.radius", "--within"},
    {"weld_distance", "--weld"},
});

bool HasOption(const Usage& usage, const std::string& name) {
  return std::ranges::any_of(usage.options, [&](const Option& option) {
    return option.name.substr(0, option.name.find(',')) == name;
  });
}

// Empty if the command has none for it. `field` has no indexes.
std::string OptionFor(const std::string& field, const Usage& usage) {
  for (const auto& [renamed, option] : kRenamedFields) {
    if ((field + ".").starts_with(std::string(renamed) + ".") && HasOption(usage, option)) {
      return option;
    }
  }
  // Anything else with a dot is the name of a file.
  static const std::regex kGroups(
      R"((?:(?:agent|bake|advance|raycast|flee|real_time|timing|vehicle)\.)*(\w+))");
  std::smatch parts;
  if (!std::regex_match(field, parts, kGroups)) return "";
  std::string option = "--" + absl::StrReplaceAll(parts.str(1), {{"_", "-"}});
  if (HasOption(usage, option)) return option;
  // An option that repeats fills a list.
  if (option.ends_with('s')) option.pop_back();
  return HasOption(usage, option) ? option : "";
}

}  // namespace

std::string WithOptionNames(std::string_view message, const Usage& usage) {
  // The matcher recurses for each character, so its repeats are bounded. A quotation is matched
  // only to be passed over.
  static const std::regex kField(
      R"("[^"]{0,400}"| \([\w ]{1,40} in the API\)|)"
      R"((file_options(?:: |\.))?([\w-]{1,64}(?:\[\d{1,9}\]|\.[\w-]{1,64}){0,6}))");
  static const std::regex kIndex(R"(\[\d+\])");
  std::string text;
  std::string rest(message);
  for (std::smatch match; std::regex_search(rest, match, kField); rest = match.suffix()) {
    text += match.prefix();
    if (match.str().starts_with(" (")) continue;
    // A message starts in this way with the name of a file.
    const bool is_file = text.empty() && !match[1].matched && !match.str().ends_with(']') &&
                         match.suffix().str().starts_with(':');
    const std::string field = std::regex_replace(match.str(2), kIndex, "");
    // A plain word is a field only where a message starts with it.
    const bool is_field = match[1].matched ||
                          match.str(2).find_first_of("_.[") != std::string::npos ||
                          (text.empty() && rest[match.str().size()] == ' ');
    std::string option =
        is_field && !is_file && !field.starts_with('-') ? OptionFor(field, usage) : "";
    if (field == "bake" && match[1].matched) option = "each --agent-, --voxel- or --tile- option";
    text += option.empty() ? match.str() : option;
  }
  return text + rest;
}

std::string WithNodeNames(std::string message, std::span<char*> arguments) {
  const auto restore = [&message](absl::string_view word) {
    const std::string name(word);
    const std::string id = absl::StrCat(NodeIdOf(name));
    if (!ToCount(name)) absl::StrReplaceAll({{id, absl::StrCat("\"", name, "\"")}}, &message);
  };
  for (const char* argument : arguments) {
    for (const char* separators : {"=", "=:", "=:-"}) {
      std::ranges::for_each(
          std::vector<absl::string_view>(absl::StrSplit(argument, absl::ByAnyChar(separators))),
          restore);
    }
  }
  return message;
}

}  // namespace waypost::cli
