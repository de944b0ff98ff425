#include "client/cli/input/scenario.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/input/files.h"
#include "client/cli/input/text_lines.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

using Words = std::vector<std::string>;

struct Column {
  const char* name;
  double Scenario::*field;
};

// The columns after the map's name. They are counted from the end, since it may hold spaces.
constexpr std::array<Column, 7> kNumbers = {{{"map width", &Scenario::map_width},
                                             {"map height", &Scenario::map_height},
                                             {"start x", &Scenario::start_x},
                                             {"start y", &Scenario::start_y},
                                             {"goal x", &Scenario::goal_x},
                                             {"goal y", &Scenario::goal_y},
                                             {"length", &Scenario::length}}};
constexpr size_t kColumns = 2 + kNumbers.size();

// A spreadsheet may have put quotes round the fields, and semicolons or commas between them.
Words SplitLine(const std::string& line) {
  Words words = absl::StrSplit(line, absl::ByAnyChar(" \t\v\f;\""), absl::SkipEmpty());
  const auto commas = static_cast<size_t>(std::ranges::count(line, ','));
  if (commas < kColumns - 1) return words;
  return absl::StrSplit(line, absl::ByAnyChar(" \t\v\f;\","), absl::SkipEmpty());
}

absl::Status CheckVersion(const Words& words) {
  if (words.size() == 2 && ReadNumber(words[1]) == 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      R"(only "version 1" can be read here; run a dynamic scenario with "waypost replay")");
}

absl::Status CheckColumns(const Words& words) {
  // A name that ends in a number of its own is more likely a column too many.
  if (words.size() == kColumns ||
      (words.size() > kColumns && !ReadNumber(words[words.size() - kNumbers.size() - 1]))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("expected 9 fields (bucket, map, width, height, start x and y, goal x and y, "
                   "length) but found ",
                   words.size()));
}

// Reads lines into a file, and remembers what must be the same in all of them.
class LineReader {
 public:
  explicit LineReader(ScenarioFile& file) : file_(file) {}

  absl::Status Read(const Words& words, Scenario scenario) {
    if (words.empty() || words[0].starts_with('#')) return absl::OkStatus();
    if (absl::EqualsIgnoreCase(words[0], "version")) return CheckVersion(words);
    RETURN_IF_ERROR(CheckColumns(words));
    const auto numbers = std::span(words).last(kNumbers.size());
    for (size_t i = 0; i < numbers.size(); ++i) {
      const std::optional<double> number = ReadNumber(numbers[i]);
      if (!number) {
        return absl::InvalidArgumentError(
            absl::StrCat("the ", kNumbers[i].name, " is \"", numbers[i], "\", not a number"));
      }
      RETURN_IF_ERROR(CheckDecimalMark(numbers[i]));
      scenario.*kNumbers[i].field = *number;
    }
    file_.decimals = std::max(file_.decimals, CountDecimals(words.back()));
    file_.scenarios.push_back(scenario);
    return absl::OkStatus();
  }

 private:
  // Where both marks appear, one of them may be grouping thousands.
  absl::Status CheckDecimalMark(const std::string& number) {
    points_ = points_ || absl::StrContains(number, '.');
    commas_ = commas_ || absl::StrContains(number, ',');
    if (!points_ || !commas_) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat("\"", number,
                     "\" mixes points and commas with the numbers before it; use one decimal "
                     "mark and do not group thousands"));
  }

  ScenarioFile& file_;
  bool points_ = false;
  bool commas_ = false;
};

}  // namespace

double ScenarioFile::Tolerance(double length) const {
  // Published files have either two or more decimals, or six significant digits.
  const double last_decimal = std::pow(10, -std::max(2.0, static_cast<double>(decimals)));
  const double sixth_digit = std::pow(10, std::floor(std::log10(std::max(length, 1.0))) - 5);
  return std::max(last_decimal, sixth_digit);
}

absl::Status ScenarioFile::AtLine(const Scenario& scenario, const absl::Status& error) const {
  return {error.code(), absl::StrCat(name, ": line ", scenario.line, ": ", error.message())};
}

absl::StatusOr<ScenarioFile> ParseScenarioFile(std::string name, std::string_view bytes) {
  RETURN_IF_ERROR(CheckNotGzipped(name, bytes));
  ScenarioFile file = {.name = std::move(name), .scenarios = {}};
  LineReader reader(file);
  Scenario place;
  for (const std::string& line : AsciiLines(bytes)) {
    ++place.line;
    const absl::Status read = reader.Read(SplitLine(line), place);
    if (!read.ok()) return file.AtLine(place, read);
  }
  if (file.scenarios.empty()) return absl::InvalidArgumentError(file.name + " holds no queries");
  return file;
}

absl::StatusOr<ScenarioFile> ReadScenarioFile(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadWholeFile(path));
  return ParseScenarioFile(path, bytes);
}

}  // namespace waypost::cli
