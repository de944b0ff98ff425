#include "server/formats/csv/csv_values.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/text.h"
#include "waypost/v1/common.pb.h"

namespace waypost::formats {
namespace {

constexpr size_t kNone = std::string_view::npos;

// Spreadsheets save TRUE and FALSE in their own language.
constexpr std::array<std::array<std::string_view, 2>, 10> kYesAndNo{{{"true", "false"},
                                                                     {"yes", "no"},
                                                                     {"t", "f"},
                                                                     {"y", "n"},
                                                                     {"wahr", "falsch"},
                                                                     {"vrai", "faux"},
                                                                     {"verdadero", "falso"},
                                                                     {"verdadeiro", "falso"},
                                                                     {"vero", "falso"},
                                                                     {"waar", "onwaar"}}};

bool IsMark(char c) { return c == '.' || c == ','; }
char OtherMark(char mark) { return mark == '.' ? ',' : '.'; }

size_t FindLastMark(std::string_view text) {
  size_t at = text.size();
  while (at > 0 && !IsMark(text[at - 1])) --at;
  return at == 0 ? kNone : at - 1;
}

// Whether `text` is a whole number with one kind of separator between its thousands.
bool IsGrouped(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  constexpr size_t kMaxBytes = 40;  // Past any number in range.
  const size_t first = text.size() % 4;
  if (text.size() < 5 || text.size() > kMaxBytes || first == 0 || text[0] == '0') return false;
  const char separator = text[first];
  if (!IsMark(separator) && separator != ' ' && separator != '\'') return false;
  for (size_t at = 0; at < text.size(); ++at) {
    if (at % 4 == first ? text[at] != separator : !IsDigit(text[at])) return false;
  }
  return true;
}

// Rewrites a number in any usual style as ToNumber reads it, and gives its decimal mark, or 0 if it
// shows none. A lone point or comma counts as decimal.
char MakePlain(std::string& number) {
  if (std::ranges::any_of(number, [](char c) { return static_cast<unsigned char>(c) >= 0x80; })) {
    absl::StrReplaceAll({{"\u2212", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2019", "'"}},
                        &number);
  }
  const size_t last = FindLastMark(number);
  const bool has_fraction = last != kNone && number.find(number[last]) == last;
  char mark = '\0';
  if (last != kNone) mark = has_fraction ? number[last] : OtherMark(number[last]);
  if (has_fraction) number[last] = '.';

  const size_t whole_size = has_fraction ? last : number.size();
  if (IsGrouped(std::string_view(number).substr(0, whole_size))) {
    for (size_t end = whole_size; end > 4; end -= 4) {
      if (!IsDigit(number[end - 4])) number.erase(end - 4, 1);
    }
  }
  return mark;
}

// R and NumPy write exact numbers this way. Spreadsheets do so from 12 digits on, and round them.
absl::StatusOr<uint64_t> ParseScientificWhole(const char* column, std::string_view text,
                                              uint64_t max) {
  constexpr double kFirstRounded = 1e11;
  std::string plain(text);
  std::ranges::replace(plain, ',', '.');
  const double number = ToNumber<double>(plain).value_or(-1);
  if (number >= kFirstRounded) {
    return Invalid(column, " is ", Quote(text),
                   ", which may have lost digits to rounding; save the number in full");
  }
  const bool fits = number >= 0 && number <= static_cast<double>(max);
  if (fits && number == std::floor(number)) return static_cast<uint64_t>(number);
  return ParseWhole(column, text, 0, max);
}

absl::StatusOr<Abilities> ParseAbility(std::string_view word) {
  if (word.empty()) return 0;
  if (EqualsIgnoreCase(word.substr(0, 2), "0x")) {
    if (const auto mask = ToNumber<Abilities>(word.substr(2), 16)) return *mask;
  } else if (IsDigit(word[0])) {
    ASSIGN_OR_RETURN(const uint64_t mask, ParseCsvWhole("needs", word, kAllAbilities));
    return static_cast<Abilities>(mask);
  }
  constexpr std::string_view kPrefix = "ABILITY_";
  const google::protobuf::EnumDescriptor& abilities = *v1::Ability_descriptor();
  const auto short_name = [&](int index) {
    return std::string_view(abilities.value(index)->name()).substr(kPrefix.size());
  };
  for (int i = 0; i < abilities.value_count(); ++i) {
    if (EqualsIgnoreCase(word, short_name(i)) ||
        EqualsIgnoreCase(word, abilities.value(i)->name())) {
      return static_cast<Abilities>(abilities.value(i)->number());
    }
  }
  std::string known;
  for (int i = 0; i < abilities.value_count(); ++i) known.append(short_name(i)).append(", ");
  return Invalid("needs has ", Quote(word), " but takes ", absl::AsciiStrToLower(known),
                 R"(or a 32-bit mask, joined by "|")");
}

}  // namespace

absl::StatusOr<uint64_t> ParseCsvWhole(const char* column, std::string_view text, uint64_t max) {
  if (const std::optional<uint64_t> plain = ToNumber<uint64_t>(text); plain && *plain <= max) {
    return *plain;
  }
  if (text.find_first_of("eE") != kNone) return ParseScientificWhole(column, text, max);
  const size_t mark = FindLastMark(text);
  if (mark == kNone) return ParseWhole(column, text, 0, max);
  if (IsGrouped(text)) {
    return Invalid(
        column, " is ", Quote(text), ", where the \"", EscapedStart(text.substr(mark, 1), 1),
        "\" could group thousands or start a fraction; write the number with digits only");
  }
  const bool is_whole = mark > 0 && text.find_first_not_of('0', mark + 1) == kNone;
  return ParseWhole(column, is_whole ? text.substr(0, mark) : text, 0, max);
}

absl::StatusOr<bool> ParseCsvFlag(const char* column, std::string_view text) {
  if (!text.empty() && IsDigit(text[0])) {
    if (const auto number = ParseCsvWhole(column, text, 1); number.ok()) return *number == 1;
  }
  for (const auto& [yes, no] : kYesAndNo) {
    if (EqualsIgnoreCase(text, yes)) return true;
    if (EqualsIgnoreCase(text, no)) return false;
  }
  return Invalid(column, " is ", Quote(text), " but must be true or false, yes or no, or 1 or 0");
}

absl::StatusOr<Abilities> ParseCsvNeeds(std::string_view text) {
  // A comma or blank inside a number, as in "65,536", must not split it into two masks.
  const char* joiners = std::ranges::any_of(text, IsDigit) ? "|+" : "|+,; ";
  Abilities needs = 0;
  for (const absl::string_view word :
       absl::StrSplit(absl::string_view(text.data(), text.size()), absl::ByAnyChar(joiners))) {
    ASSIGN_OR_RETURN(const Abilities mask, ParseAbility(Trim({word.data(), word.size()})));
    needs |= mask;
  }
  return needs;
}

absl::StatusOr<double> CsvDecimals::Parse(const char* column, std::string_view text,
                                          uint64_t line) {
  std::optional<double> number = ToNumber<double>(text);
  char mark = FindLastMark(text) == kNone ? '\0' : '.';
  if (!number) {
    plain_ = text;
    mark = MakePlain(plain_);
    number = ToNumber<double>(plain_);
    if (!number) return ParseReal(column, text);
  }
  if (mark != '\0') NoteMark(column, text, mark, line);
  return *number;
}

void CsvDecimals::NoteMark(const char* column, std::string_view text, char mark, uint64_t line) {
  Evidence& evidence = mark == '.' ? point_ : comma_;
  if (evidence.is_decimal && !evidence.first_doubt.ok()) return;
  if (text.starts_with("\u2212")) text.remove_prefix(sizeof "\u2212" - 1);
  if (!IsGrouped(text) || text[text.size() - 4] != mark) {
    evidence.is_decimal = true;
  } else if (evidence.first_doubt.ok()) {
    const std::string shown(1, mark);
    evidence.first_doubt = AtLine(
        line,
        Invalid(column, " is ", Quote(text), ", which is ambiguous: the \"", shown,
                "\" could group thousands or start a fraction; save the file without thousands"
                " separators and with \"",
                std::string(1, usual_mark_), "\" as its only decimal mark"));
  }
}

absl::Status CsvDecimals::CheckUnambiguous() const {
  const Evidence& usual = usual_mark_ == '.' ? point_ : comma_;
  const Evidence& other = usual_mark_ == '.' ? comma_ : point_;
  if (other.is_decimal) RETURN_IF_ERROR(usual.first_doubt);
  return other.is_decimal && !usual.is_decimal ? absl::OkStatus() : other.first_doubt;
}

}  // namespace waypost::formats
