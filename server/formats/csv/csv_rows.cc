#include "server/formats/csv/csv_rows.h"

#include <algorithm>

#include "server/formats/errors.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

// The width of a spreadsheet.
constexpr size_t kMaxFields = 16384;

}  // namespace

bool CsvRows::Next() {
  while (!rest_.empty()) {
    line_ = next_line_++;
    // A bare "#" will not do: a spreadsheet's "#REF!" must not drop its row unseen.
    if (rest_.starts_with("# ") || rest_.starts_with("#\n")) {
      TakeLine(rest_);
      continue;
    }
    if (!ReadRow()) return false;
    if (!std::ranges::all_of(fields_, &std::string_view::empty)) return true;
  }
  return false;
}

bool CsvRows::ReadRow() {
  fields_.clear();
  while (fields_.size() < kMaxFields) {
    const std::string_view start = rest_;
    std::string_view field = TakePlain();
    if (field.starts_with('"')) {
      rest_ = start.substr(start.find('"') + 1);
      if (!TakeQuoted(field)) return false;
    }
    fields_.push_back(field);
    if (rest_.empty()) return true;
    const bool ends_row = rest_[0] == '\n';
    rest_.remove_prefix(1);
    if (ends_row) return true;
  }
  status_ = Invalid("line ", line_, " has more than ", kMaxFields, " fields");
  return false;
}

// Stops before the next separator or line end.
std::string_view CsvRows::TakePlain() {
  size_t end = 0;
  while (end < rest_.size() && rest_[end] != separator_ && rest_[end] != '\n') ++end;
  const std::string_view field = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return Trim(field);
}

// Starts after the opening quote.
bool CsvRows::TakeQuoted(std::string_view& field) {
  size_t end = rest_.find('"');
  while (end != std::string_view::npos && rest_.substr(end + 1).starts_with('"')) {
    end = rest_.find('"', end + 2);
  }
  if (end == std::string_view::npos) {
    status_ = Invalid("line ", line_, " opens a quote that is never closed; close or remove it");
    return false;
  }
  field = rest_.substr(0, end);
  next_line_ += static_cast<uint64_t>(std::ranges::count(field, '\n'));
  field = Trim(field);
  rest_.remove_prefix(end + 1);
  if (const std::string_view stray = TakePlain(); !stray.empty()) {
    status_ = Invalid("line ", line_, " has ", Quote(stray),
                      " after a closing quote; double each quote inside a quoted field");
    return false;
  }
  return true;
}

}  // namespace waypost::formats
