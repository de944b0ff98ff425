#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/status.h"

namespace waypost::formats {

// Splits decoded text into rows and fields, as RFC 4180 does but with any separator. Passes over
// rows of empty fields, and comment lines that start with "# ".
class CsvRows {
 public:
  // `first_line` is the number of the line that `text` starts with.
  CsvRows(std::string_view text, char separator, uint64_t first_line = 1)
      : rest_(text), separator_(separator), next_line_(first_line) {}

  // Moves to the next row. False at the end of the text, or at a fault that status() then holds.
  bool Next();

  // Trimmed and without their quotes. A doubled quote stays doubled.
  std::span<const std::string_view> fields() const { return fields_; }
  // The line on which the row starts.
  uint64_t line() const { return line_; }
  const absl::Status& status() const { return status_; }

 private:
  bool ReadRow();
  std::string_view TakePlain();
  bool TakeQuoted(std::string_view& field);

  std::string_view rest_;
  char separator_;
  uint64_t next_line_;
  uint64_t line_ = 0;
  std::vector<std::string_view> fields_;
  absl::Status status_;
};

}  // namespace waypost::formats
