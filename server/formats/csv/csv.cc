#include "server/formats/csv/csv.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "common/status_macros.h"
#include "server/formats/csv/csv_header.h"
#include "server/formats/csv/csv_rows.h"
#include "server/formats/csv/csv_values.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

// Also true of "-3", "5 km" and "$4", but not of "Gate 3".
bool LooksNumeric(std::string_view text) {
  const auto* first = std::ranges::find_if(text, absl::ascii_isalnum);
  return first != text.end() && IsDigit(*first);
}

// The rows below a header, with the values of the current one by column.
class Table {
 public:
  Table(CsvHeader header, CsvLayout layout)
      : header_(std::move(header)),
        layout_(std::move(layout)),
        rows_(header_.body, header_.separator, header_.line + 1),
        decimals_(header_.separator) {}

  absl::Status ForEachRow(bool may_be_empty, absl::FunctionRef<absl::Status(Table&)> visit) {
    bool is_empty = true;
    while (rows_.Next()) {
      is_empty = false;
      RETURN_IF_ERROR(CheckFieldCount());
      RETURN_IF_ERROR(AtLine(rows_.line(), CheckSuspects()));
      RETURN_IF_ERROR(AtLine(rows_.line(), visit(*this)));
    }
    RETURN_IF_ERROR(rows_.status());
    if (is_empty && !may_be_empty) {
      return Invalid("no rows follow the header on line ", header_.line,
                     "; add them, or copy the file again");
    }
    return decimals_.CheckUnambiguous();
  }

  bool Has(Column column) const { return layout_.field(column).has_value(); }

  // Empty if the table lacks the column.
  std::string_view Text(Column column) const {
    const std::optional<size_t>& field = layout_.field(column);
    return field ? rows_.fields()[*field] : std::string_view();
  }

  uint64_t line() const { return rows_.line(); }

  absl::StatusOr<uint64_t> Whole(Column column, uint64_t max) const {
    return ParseCsvWhole(NameOf(column), Text(column), max);
  }

  absl::StatusOr<double> Real(Column column) {
    return decimals_.Parse(NameOf(column), Text(column), rows_.line());
  }

 private:
  absl::Status CheckFieldCount() const {
    const size_t expected = header_.names.size();
    size_t count = rows_.fields().size();
    while (count > expected && rows_.fields()[count - 1].empty()) --count;
    if (count == expected) return absl::OkStatus();
    return Invalid("line ", rows_.line(), " has ", count, count == 1 ? " field" : " fields",
                   " but the header on line ", header_.line, " has ", expected,
                   count < expected
                       ? "; complete the row, or copy the file again if it is cut short"
                       : "; quote any value that holds the separator, such as a decimal comma");
  }

  absl::Status CheckSuspects() const {
    for (const size_t field : layout_.suspects) {
      if (!LooksNumeric(rows_.fields()[field])) continue;
      return Invalid("the unknown column ", Quote(header_.names[field]), " holds the number ",
                     Quote(rows_.fields()[field]), ", which could be ",
                     header_.of_edges ? "a cost; name it cost" : "a coordinate; name it x, y or z",
                     kHowToIgnoreColumn);
    }
    return absl::OkStatus();
  }

  CsvHeader header_;
  CsvLayout layout_;
  CsvRows rows_;
  CsvDecimals decimals_;
};

absl::Status ReadTable(const GraphFile& file, bool may_be_empty,
                       absl::FunctionRef<absl::Status(Table&)> visit_row) {
  CsvHeader header = FindCsvHeader(file.bytes).value_or(CsvHeader());
  absl::StatusOr<CsvLayout> layout = FindCsvLayout(header);
  RETURN_IF_ERROR(InFile(file, AtLine(header.line, layout.status())));
  return InFile(file,
                Table(std::move(header), *std::move(layout)).ForEachRow(may_be_empty, visit_row));
}

// Reads the ids of nodes, which are numbers or names.
class NodeIds {
 public:
  explicit NodeIds(WaypointGraphBuilder& builder) : builder_(builder) {}

  absl::StatusOr<uint64_t> Read(const Table& row, Column column) {
    const std::string_view text = row.Text(column);
    if (IsMeantAsNumber(text)) {
      ++numbers_;
      return row.Whole(column, std::numeric_limits<uint64_t>::max());
    }
    const std::string name = absl::StrReplaceAll(std::string(text), {{"\"\"", "\""}});
    if (names_++ == 0) first_name_ = absl::StrCat(Quote(name), " on line ", row.line());
    all_ascii_ = all_ascii_ && std::ranges::all_of(name, absl::ascii_isascii);
    return builder_.Name(name);
  }

  void Warn(const Upload& upload) const {
    if (names_ > 0 && names_ < numbers_) {
      upload.Warn("most nodes have numbers, but some have names, such as ", first_name_);
    }
    if (!all_ascii_ &&
        (upload.file.doubtful_text || (upload.companion && upload.companion->doubtful_text))) {
      upload.Warn(
          "the names are in an unknown code page, so they may be misspelt; save the files as "
          "UTF-8");
    }
  }

 private:
  // So is one that a spreadsheet has spoilt, such as 1.23457E+11 or #N/A, which must be refused.
  static bool IsMeantAsNumber(std::string_view text) {
    if (text.empty() ||
        (text[0] == '#' && (text.ends_with('!') || text.ends_with('?') || text == "#N/A")))
      return true;
    if (text.find_first_not_of("0123456789.,+-eE' ") != std::string_view::npos) return false;
    // Such as an address or a section, unless the points group thousands.
    const auto points = std::ranges::count(text, '.');
    if (points > 2 || (points == 2 && text.size() - text.find('.') != 8)) return false;
    // Such as 3-4 or e2, these may be squares of a board, and 1EE2 is hexadecimal.
    const size_t exponent = text.find_first_of("eE");
    if (exponent != text.find_last_of("eE")) return false;
    const size_t dash = text.find('-', 1);
    return exponent != 0 && exponent != text.size() - 1 &&
           (dash == std::string_view::npos || dash == exponent + 1);
  }

  WaypointGraphBuilder& builder_;
  uint64_t numbers_ = 0;
  uint64_t names_ = 0;
  std::string first_name_;
  bool all_ascii_ = true;
};

absl::Status AddNode(Table& row, NodeIds& ids, WaypointGraphBuilder& builder) {
  ASSIGN_OR_RETURN(const uint64_t id, ids.Read(row, Column::kId));
  if (!row.Has(Column::kX)) return builder.AddNode(id, std::nullopt);
  Point position;
  ASSIGN_OR_RETURN(position.x, row.Real(Column::kX));
  ASSIGN_OR_RETURN(position.y, row.Real(Column::kY));
  if (!row.Text(Column::kZ).empty()) {
    ASSIGN_OR_RETURN(position.z, row.Real(Column::kZ));
  }
  return builder.AddNode(id, position);
}

absl::StatusOr<bool> IsTwoWay(const Table& row, bool by_default) {
  for (const Column column : {Column::kTwoWay, Column::kOneWay}) {
    if (row.Text(column).empty()) continue;
    ASSIGN_OR_RETURN(const bool flag, ParseCsvFlag(NameOf(column), row.Text(column)));
    return flag == (column == Column::kTwoWay);
  }
  if (const std::string_view type = row.Text(Column::kType); !type.empty()) {
    if (EqualsIgnoreCase(type, "undirected")) return true;
    if (EqualsIgnoreCase(type, "directed")) return false;
  }
  return by_default || !row.Text(Column::kReverseCost).empty();
}

absl::StatusOr<EdgeTraits> ReadTraits(Table& row, bool two_way_by_default) {
  EdgeTraits traits;
  ASSIGN_OR_RETURN(traits.two_way, IsTwoWay(row, two_way_by_default));
  if (!row.Text(Column::kCost).empty()) {
    ASSIGN_OR_RETURN(traits.cost, row.Real(Column::kCost));
  }
  if (!row.Text(Column::kReverseCost).empty()) {
    ASSIGN_OR_RETURN(traits.reverse_cost, row.Real(Column::kReverseCost));
  }
  // OpenStreetMap has a tag of this name.
  if (const std::string_view text = row.Text(Column::kArea);
      !text.empty() && text != "yes" && text != "no") {
    ASSIGN_OR_RETURN(const uint64_t area, row.Whole(Column::kArea, kAreaCount - 1));
    traits.area = static_cast<uint32_t>(area);
  }
  if (!row.Text(Column::kNeeds).empty()) {
    ASSIGN_OR_RETURN(traits.needs, ParseCsvNeeds(row.Text(Column::kNeeds)));
  }
  return traits;
}

absl::Status AddEdge(Table& row, const Upload& upload, NodeIds& ids,
                     WaypointGraphBuilder& builder) {
  ASSIGN_OR_RETURN(const uint64_t from, ids.Read(row, Column::kFrom));
  ASSIGN_OR_RETURN(const uint64_t to, ids.Read(row, Column::kTo));
  ASSIGN_OR_RETURN(const EdgeTraits traits, ReadTraits(row, upload.options.two_way()));
  if (upload.companion == nullptr) {
    for (const uint64_t id : {from, to}) {
      if (!builder.HasNode(id)) RETURN_IF_ERROR(builder.AddNode(id, std::nullopt));
    }
  }
  return builder.AddEdge(from, to, traits);
}

}  // namespace

bool IsEdgeCsv(std::string_view text) {
  const std::optional<CsvHeader> header = FindCsvHeader(text);
  return header && header->of_edges;
}

bool IsNodeCsv(std::string_view text) {
  const std::optional<CsvHeader> header = FindCsvHeader(text);
  return header && !header->of_edges;
}

absl::StatusOr<Graph> ReadCsv(const Upload& upload) {
  WaypointGraphBuilder builder(upload.limits);
  NodeIds ids(builder);
  const GraphFile* nodes = upload.companion;
  if (nodes != nullptr) {
    RETURN_IF_ERROR(ReadTable(*nodes, /*may_be_empty=*/false,
                              [&](Table& row) { return AddNode(row, ids, builder); }));
  }
  RETURN_IF_ERROR(ReadTable(upload.file, /*may_be_empty=*/nodes != nullptr,
                            [&](Table& row) { return AddEdge(row, upload, ids, builder); }));
  ids.Warn(upload);
  return std::move(builder).Build();
}

}  // namespace waypost::formats
