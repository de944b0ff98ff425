#include "client/cli/input/field_reader.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/input/text_lines.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

// A spreadsheet may have put quotes round the fields, and semicolons or commas between them.
constexpr char kGaps[] = " \t\v\f;\"";
constexpr char kGapsAndComma[] = " \t\v\f;\",";

std::vector<std::string> SplitFields(const std::string& line) {
  // A comma is a decimal mark, unless one also follows the line's first word.
  const size_t after_word = line.find_first_of(kGapsAndComma, line.find_first_not_of(kGaps));
  const size_t next = line.find_first_not_of(kGaps, after_word);
  const bool commas = next != std::string::npos && line[next] == ',';
  return absl::StrSplit(line, absl::ByAnyChar(commas ? kGapsAndComma : kGaps), absl::SkipEmpty());
}

std::string Shown(const std::string& field) {
  constexpr size_t kLongest = 40;
  return absl::StrCat("\"", field.substr(0, kLongest), field.size() > kLongest ? "...\"" : "\"");
}

}  // namespace

FieldReader::FieldReader(std::string name, std::string_view bytes)
    : name_(std::move(name)), lines_(AsciiLines(bytes)) {}

bool FieldReader::Next() {
  while (line_ < lines_.size()) {
    fields_ = SplitFields(lines_[line_++]);
    if (!fields_.empty() && !fields_[0].starts_with('#')) return true;
  }
  fields_.clear();
  return false;
}

bool FieldReader::StartsWith(const char* word) const {
  return !fields_.empty() && absl::EqualsIgnoreCase(fields_[0], word);
}

absl::Status FieldReader::Expect(const char* key) {
  if (!Next()) return Invalid(absl::StrCat("the file ends before the line \"", key, "\""));
  if (StartsWith(key)) return absl::OkStatus();
  return Invalid(absl::StrCat("expected \"", key, "\" but found ", Shown(fields_[0])));
}

absl::StatusOr<uint32_t> FieldReader::ExpectWhole(const char* key, uint32_t least, uint32_t most) {
  RETURN_IF_ERROR(Expect(key));
  if (fields_.size() != 2) return Invalid(absl::StrCat("\"", key, "\" needs one number"));
  return Whole(1, key, least, most);
}

absl::StatusOr<double> FieldReader::Number(size_t field, const char* what) const {
  if (const std::optional<double> number = ReadNumber(fields_.at(field))) return *number;
  return Invalid(absl::StrCat("the ", what, " is ", Shown(fields_[field]), ", not a number"));
}

absl::StatusOr<uint32_t> FieldReader::Whole(size_t field, const char* what, uint32_t least,
                                            uint32_t most) const {
  const std::string& text = fields_.at(field);
  const std::optional<double> number = ReadNumber(text);
  // "1,000" and "1.000" may be one or a thousand.
  const bool grouped = text.size() > 4 && text.find_last_of(".,") == text.size() - 4;
  if (number && !grouped && *number == std::floor(*number) && *number >= least && *number <= most) {
    return static_cast<uint32_t>(*number);
  }
  return Invalid(absl::StrCat("the ", what, " is ", Shown(text), ", not a whole number from ",
                              least, " to ", most));
}

std::string FieldReader::Rest() const {
  if (fields_.size() < 2) return "";
  const std::string& text = lines_[line_ - 1];
  const size_t first = text.find(fields_[1], text.find(fields_[0]) + fields_[0].size());
  return text.substr(first, text.rfind(fields_.back()) + fields_.back().size() - first);
}

absl::Status FieldReader::Invalid(const std::string& cause) const {
  return absl::InvalidArgumentError(absl::StrCat(name_, ": line ", line_, ": ", cause));
}

}  // namespace waypost::cli
