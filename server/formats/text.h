// Lines, words and numbers of decoded text. Nothing here copies the text.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"

namespace waypost::formats {

inline bool IsBlank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }

inline bool EqualsIgnoreCase(std::string_view a, std::string_view b) {
  return absl::EqualsIgnoreCase({a.data(), a.size()}, {b.data(), b.size()});
}

// Drops blanks from both ends, also the invisible ones that come with pasted text.
std::string_view Trim(std::string_view text);

// Removes the first blank-separated word from `text` and returns it; empty if there is none.
inline std::string_view TakeWord(std::string_view& text) {
  size_t start = 0;
  while (start < text.size() && IsBlank(text[start])) ++start;
  size_t end = start;
  while (end < text.size() && !IsBlank(text[end])) ++end;
  const std::string_view word = text.substr(start, end - start);
  text.remove_prefix(end);
  return word;
}

// Removes the first line from `text` and returns it without its end.
inline std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

// The line, from 1, that holds the byte at `offset`.
inline uint64_t LineOf(std::string_view text, size_t offset) {
  return 1 + static_cast<uint64_t>(std::ranges::count(text.substr(0, offset), '\n'));
}

// Walks the lines that are not blank. A copy goes on from the same place.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}

  // Moves to the next line; false at the end of the text.
  bool Next();

  // Trimmed.
  std::string_view line() const { return line_; }
  // Counts from 1, blank lines too.
  uint64_t number() const { return number_; }

 private:
  std::string_view rest_;
  std::string_view line_;
  uint64_t number_ = 0;
};

// The last part of a path, from any system.
inline std::string_view BaseName(std::string_view path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

inline std::string_view WithoutGz(std::string_view name) {
  return name.substr(0, name.size() - (name.ends_with(".gz") ? 3 : 0));
}

// Whether `text` starts as a JSON object that has one of these members. It parses no value.
bool HasJsonMember(std::string_view text, std::initializer_list<std::string_view> names);

// The number that all of `text` spells, whatever the locale. `base` is for whole numbers.
template <typename Number, typename... Base>
std::optional<Number> ToNumber(std::string_view text, Base... base) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  Number number{};
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, number, base...);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return number;
}

// As ToNumber, with an error that names `field`.
absl::StatusOr<double> ParseReal(const char* field, std::string_view text);
absl::StatusOr<uint64_t> ParseWhole(const char* field, std::string_view text, uint64_t min,
                                    uint64_t max);

}  // namespace waypost::formats
