#include "server/formats/text.h"

#include <array>

#include "server/formats/errors.h"

namespace waypost::formats {
namespace {

// The no-break, narrow no-break, ideographic and zero-width spaces, and a stray byte-order mark.
constexpr std::array<std::string_view, 5> kWideBlanks{"\u00A0", "\u202F", "\u3000", "\u200B",
                                                      "\uFEFF"};

bool IsVisibleAscii(char c) { return c > ' ' && c <= '~'; }

std::string Describe(std::string_view text) { return text.empty() ? "missing" : Quote(text); }

}  // namespace

std::string_view Trim(std::string_view text) {
  while (!text.empty() && !(IsVisibleAscii(text.front()) && IsVisibleAscii(text.back()))) {
    const size_t size = text.size();
    while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
    while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
    for (const std::string_view blank : kWideBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
    if (text.size() == size) break;
  }
  return text;
}

bool LineReader::Next() {
  line_ = {};
  while (line_.empty() && !rest_.empty()) {
    line_ = Trim(TakeLine(rest_));
    ++number_;
  }
  return !line_.empty();
}

absl::StatusOr<double> ParseReal(const char* field, std::string_view text) {
  if (const std::optional<double> number = ToNumber<double>(text)) return *number;
  return Invalid(field, " is ", Describe(text), " but must be a number such as 12 or 0.5");
}

absl::StatusOr<uint64_t> ParseWhole(const char* field, std::string_view text, uint64_t min,
                                    uint64_t max) {
  const std::optional<uint64_t> number = ToNumber<uint64_t>(text);
  if (number && *number >= min && *number <= max) return *number;
  return Invalid(field, " is ", Describe(text), " but must be a whole number from ", min, " to ",
                 max);
}

bool HasJsonMember(std::string_view text, std::initializer_list<std::string_view> names) {
  text = Trim(text);
  if (!text.starts_with('{')) return false;
  int64_t depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '{' || text[at] == '[') ++depth;
    if (text[at] == '}' || text[at] == ']') --depth;
    if (text[at] != '"') continue;
    const size_t start = ++at;
    while (at < text.size() && text[at] != '"') at += text[at] == '\\' ? 2 : 1;
    if (depth == 1 && std::ranges::count(names, text.substr(start, at - start)) > 0) return true;
  }
  return false;
}

}  // namespace waypost::formats
