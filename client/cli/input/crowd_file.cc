#include "client/cli/input/crowd_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/cli/input/text_lines.h"
#include "common/printable.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

constexpr std::array kCrowdColumns = {"id",     "x",      "y",      "z",     "goal_x",
                                      "goal_y", "goal_z", "radius", "speed", "priority"};
constexpr size_t kPriorityColumn = kCrowdColumns.size() - 1;
constexpr size_t kQuotedBytes = 40;

// Nothing if a quote is left open.
std::optional<std::vector<std::string>> SplitRow(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"' && quoted && line.substr(i + 1).starts_with('"')) {
      fields.back() += line[++i];
    } else if (line[i] == '"') {
      quoted = !quoted;
    } else if (line[i] == separator && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += line[i];
    }
  }
  for (std::string& field : fields) absl::StripAsciiWhitespace(&field);
  return quoted ? std::nullopt : std::optional(fields);
}

class CrowdTable {
 public:
  absl::Status ReadHeader(std::string_view line) {
    separator_ = *std::ranges::max_element(kSeparators, {},
                                           [&](char c) { return std::ranges::count(line, c); });
    std::vector<std::string> names =
        SplitRow(line, separator_).value_or(std::vector<std::string>());
    for (std::string& name : names) absl::AsciiStrToLower(&name);
    width_ = names.size();
    for (size_t column = 0; column < kCrowdColumns.size(); ++column) {
      const auto count = std::ranges::count(names, kCrowdColumns[column]);
      if (count > 1 || (count == 0 && column != kPriorityColumn)) {
        return absl::InvalidArgumentError(absl::StrCat(
            "has ", count == 0 ? "no" : "more than one", " column \"", kCrowdColumns[column],
            "\"; the header must name id,x,y,z,goal_x,goal_y,goal_z,radius,speed"));
      }
      places_[column] =
          static_cast<size_t>(std::ranges::find(names, kCrowdColumns[column]) - names.begin());
    }
    return absl::OkStatus();
  }

  bool has_header() const { return width_ > 0; }

  absl::StatusOr<CrowdRow> ReadRow(std::string_view line) const {
    std::optional<std::vector<std::string>> fields = SplitRow(line, separator_);
    if (!fields) return absl::InvalidArgumentError("has a quote that is not closed");
    while (fields->size() > width_ && fields->back().empty()) fields->pop_back();
    if (fields->size() != width_) {
      return absl::InvalidArgumentError(
          absl::StrCat("has ", fields->size(), " fields but the header has ", width_));
    }
    // A missing priority is read from past the end.
    fields->emplace_back();
    std::array<double, kCrowdColumns.size()> numbers{};
    for (size_t column = 1; column < numbers.size(); ++column) {
      const std::string& text = (*fields)[places_[column]];
      if (column == kPriorityColumn && text.empty()) continue;
      const std::optional<double> number = ReadNumber(text);
      if (!number) {
        return absl::InvalidArgumentError(absl::StrCat("has \"", Printable(text, kQuotedBytes),
                                                       "\" for ", kCrowdColumns[column],
                                                       ", which needs a number"));
      }
      numbers[column] = *number;
    }
    const auto [unused, x, y, z, goal_x, goal_y, goal_z, radius, speed, priority] = numbers;
    const std::string& id = (*fields)[places_[0]];
    if (id.empty()) return absl::InvalidArgumentError("has no id");
    if (radius <= 0) return absl::InvalidArgumentError("needs a radius of more than 0");
    if (speed < 0) return absl::InvalidArgumentError("needs a speed of 0 or more");
    if (priority < 0 || priority > UINT32_MAX || priority != std::floor(priority)) {
      return absl::InvalidArgumentError("needs a priority that is a whole number, 0 or more");
    }
    return CrowdRow{id,     {x, y, z}, {goal_x, goal_y, goal_z},
                    radius, speed,     static_cast<uint32_t>(priority)};
  }

 private:
  static constexpr std::string_view kSeparators = ",;\t|";

  char separator_ = ',';
  size_t width_ = 0;
  std::array<size_t, kCrowdColumns.size()> places_{};
};

}  // namespace

absl::StatusOr<std::vector<CrowdRow>> ReadCrowdFile(const std::string& name,
                                                    std::string_view bytes) {
  RETURN_IF_ERROR(CheckNotGzipped(name, bytes));
  const std::string text = absl::StrReplaceAll(
      ToUtf8(bytes), {{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\u00a0", " "}});
  CrowdTable table;
  std::vector<CrowdRow> rows;
  absl::flat_hash_map<std::string, size_t> lines_of_ids;
  const auto take = [&](const std::string& line, size_t number) -> absl::Status {
    if (line.find_first_not_of(" \t,;|\x1a") == std::string::npos) return absl::OkStatus();
    if (!table.has_header()) {
      return line.starts_with("sep=") || line.starts_with('#') ? absl::OkStatus()
                                                               : table.ReadHeader(line);
    }
    ASSIGN_OR_RETURN(CrowdRow row, table.ReadRow(line));
    if (const auto [earlier, is_new] = lines_of_ids.emplace(row.id, number); !is_new) {
      return absl::InvalidArgumentError(absl::StrCat("has the id \"",
                                                     Printable(row.id, kQuotedBytes),
                                                     "\", as line ", earlier->second, " does"));
    }
    rows.push_back(std::move(row));
    return absl::OkStatus();
  };
  size_t number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    if (const absl::Status read = take(std::string(line), ++number); !read.ok()) {
      return absl::InvalidArgumentError(absl::StrCat(name, ": line ", number, " ", read.message()));
    }
  }
  if (rows.empty()) return absl::InvalidArgumentError(absl::StrCat(name, " has no agents"));
  return rows;
}

std::string CsvField(const std::string& text) {
  if (text.find_first_of(",\"\n") == std::string::npos) return text;
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

}  // namespace waypost::cli
