// The values of a table, as people and spreadsheets write them. Errors name the column.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/graph/types.h"

namespace waypost::formats {

// Also takes "7.0" and "1e+05", as data frames write a whole number.
absl::StatusOr<uint64_t> ParseCsvWhole(const char* column, std::string_view text, uint64_t max);

absl::StatusOr<bool> ParseCsvFlag(const char* column, std::string_view text);

// Names or masks, such as "swim|door", "65" or "fly|0x10000".
absl::StatusOr<Abilities> ParseCsvNeeds(std::string_view text);

// Reads the numbers of one file, with a decimal point or comma. In "1.234" the mark could also
// group thousands. It is read as decimal, and CheckUnambiguous says whether the file bears that
// out.
class CsvDecimals {
 public:
  explicit CsvDecimals(char separator) : usual_mark_(separator == ';' ? ',' : '.') {}

  absl::StatusOr<double> Parse(const char* column, std::string_view text, uint64_t line);

  // Call after the last number.
  absl::Status CheckUnambiguous() const;

 private:
  // What the file has shown of the point or the comma.
  struct Evidence {
    bool is_decimal = false;
    absl::Status first_doubt;
  };

  void NoteMark(const char* column, std::string_view text, char mark, uint64_t line);

  char usual_mark_;
  Evidence point_;
  Evidence comma_;
  std::string plain_;  // Scratch.
};

}  // namespace waypost::formats
