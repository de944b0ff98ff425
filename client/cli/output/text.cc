#include "client/cli/output/text.h"

#include <algorithm>
#include <array>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/printable.h"

namespace waypost::cli {

std::string FormatCount(uint64_t count) {
  std::string digits = absl::StrCat(count);
  for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string FormatCount(uint64_t count, const std::string& one, const std::string& many) {
  return absl::StrCat(FormatCount(count), " ", count == 1 ? one : many);
}

std::string FormatNumber(double number) {
  std::string text = absl::StrFormat("%.6f", number);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::string FormatBytes(uint64_t bytes) {
  constexpr std::array kUnits = {"KiB", "MiB", "GiB", "TiB"};
  if (bytes < 1024) return absl::StrCat(bytes, " B");
  double size = static_cast<double>(bytes) / 1024;
  size_t unit = 0;
  for (; size >= 1024 && unit + 1 < kUnits.size(); ++unit) size /= 1024;
  return absl::StrFormat("%.1f %s", size, kUnits[unit]);
}

std::string FormatSeconds(double seconds) {
  if (seconds < 1e-3) return absl::StrFormat("%.1f us", seconds * 1e6);
  if (seconds < 1) return absl::StrFormat("%.1f ms", seconds * 1e3);
  return absl::StrFormat("%.1f s", seconds);
}

std::string FormatNanos(uint64_t nanos) { return FormatSeconds(static_cast<double>(nanos) / 1e9); }

std::string FormatPosition(double x, double y, double z) {
  return absl::StrCat(FormatNumber(x), ",", FormatNumber(y),
                      z == 0 ? "" : absl::StrCat(",", FormatNumber(z)));
}

std::string FormatPosition(const v1::Point& point) {
  return FormatPosition(point.x(), point.y(), point.z());
}

std::string FormatNode(uint64_t id, const std::string& name) {
  return name.empty() ? absl::StrCat(id) : Escaped(name);
}

std::string FormatPlace(const v1::Location& place) {
  if (place.has_node_name()) return "node:" + Escaped(place.node_name());
  return place.has_position() ? FormatPosition(place.position())
                              : absl::StrCat("node:", place.node());
}

std::string FormatAbilities(uint32_t mask) {
  std::vector<std::string> words;
  for (uint32_t bit = 0; bit < 32; ++bit) {
    if ((mask >> bit & 1U) == 0) continue;
    const auto value = static_cast<int>(1U << bit);
    words.push_back(v1::Ability_IsValid(value) ? EnumWord(static_cast<v1::Ability>(value))
                                               : absl::StrCat("bit", bit));
  }
  return absl::StrJoin(words, ",");
}

std::string EnumWord(const google::protobuf::EnumDescriptor& type, int number) {
  const google::protobuf::EnumValueDescriptor* value = type.FindValueByNumber(number);
  if (value == nullptr) return absl::StrCat(number);
  // The prefix is the type's name with an underscore after each of its words.
  const auto words = static_cast<size_t>(std::ranges::count_if(type.name(), absl::ascii_isupper));
  std::string word = absl::AsciiStrToLower(value->name().substr(type.name().size() + words));
  std::ranges::replace(word, '_', '-');
  return word;
}

}  // namespace waypost::cli
