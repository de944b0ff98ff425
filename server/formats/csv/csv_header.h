// Finding the header of a node or edge table, and the meaning of its columns.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::formats {

enum class Column : uint8_t {
  // Of nodes.
  kId,
  kX,
  kY,
  kZ,
  // Of edges.
  kFrom,
  kTo,
  kCost,
  kLength,  // Stands in for a missing cost column.
  kReverseCost,
  kTwoWay,
  kOneWay,
  kType,  // Gephi's "Directed" or "Undirected"; any other value is a label.
  kArea,
  kNeeds,
};
inline constexpr size_t kColumnCount = static_cast<size_t>(Column::kNeeds) + 1;

// The column's name in messages.
const char* NameOf(Column column);

// Views the text that it was found in.
struct CsvHeader {
  char separator = ',';
  uint64_t line = 0;
  bool of_edges = false;
  std::vector<std::string_view> names;
  std::string_view body;  // The text below the header's line.
};

// Looks past a "sep=" line and titles for a line of column names, trying each usual separator.
std::optional<CsvHeader> FindCsvHeader(std::string_view text);

struct CsvLayout {
  std::array<std::optional<size_t>, kColumnCount> fields;
  // Unknown columns that could be the cost or a coordinate under another name, since the table
  // lacks one. They may hold text but not numbers.
  std::vector<size_t> suspects;

  const std::optional<size_t>& field(Column column) const {
    return fields[static_cast<size_t>(column)];
  }
  std::optional<size_t>& field(Column column) { return fields[static_cast<size_t>(column)]; }
};

// Fails if a column is missing or repeated, or has a name that looks like a slip for a known one.
absl::StatusOr<CsvLayout> FindCsvLayout(const CsvHeader& header);

// The advice that ends a message about an unknown column.
inline constexpr const char* kHowToIgnoreColumn = R"(, or start its name with "_" to ignore it)";

}  // namespace waypost::formats
