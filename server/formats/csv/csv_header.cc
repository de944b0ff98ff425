#include "server/formats/csv/csv_header.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "common/status_macros.h"
#include "server/formats/csv/csv_rows.h"
#include "server/formats/errors.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

struct ColumnInfo {
  Column column;
  const char* name;
  std::string_view spellings;  // As Simplify gives them.
};

constexpr std::array<ColumnInfo, kColumnCount> kColumns{{
    {Column::kId, "id", "id node nodeid"},
    {Column::kX, "x", "x posx positionx"},
    {Column::kY, "y", "y posy positiony"},
    {Column::kZ, "z", "z posz positionz elevation altitude"},
    {Column::kFrom, "source",
     "from fromid fromnode fromnodeid nodefrom node1 source sourceid src start u"},
    {Column::kTo, "target",
     "to toid tonode tonodeid nodeto node2 target targetid dst dest destination end v"},
    {Column::kCost, "cost", "cost weight"},
    {Column::kLength, "length", "length distance dist distancemeters lengthmeters lengthm"},
    {Column::kReverseCost, "reverse_cost", "reversecost reverseweight backcost"},
    {Column::kTwoWay, "two_way", "twoway bidirectional undirected"},
    {Column::kOneWay, "one_way", "oneway directed"},
    {Column::kType, "type", "type"},
    {Column::kArea, "area", "area areaid areatype"},
    {Column::kNeeds, "needs", "needs requires abilities"},
}};
// What GIS tools call columns of nodes. Each counts only in a table that lacks the usual name.
constexpr std::array<std::pair<Column, std::string_view>, 3> kStandIns{{
    {Column::kId, "osmid fid name"},
    {Column::kX, "xcoord lon lng long longitude easting"},
    {Column::kY, "ycoord lat latitude northing"},
}};
// These give way to any other name for their column.
constexpr std::string_view kWeakNames =
    "fromnodeid tonodeid nodefrom nodeto node1 node2 distancemeters lengthmeters lengthm";
// Of the unknown columns of nodes, only these could be a coordinate.
constexpr std::string_view kCoordinateHints = "alt coord depth elev floor height layer level pos";
constexpr std::string_view kLabels =
    "id edgeid fid index key name label comment note notes description";
constexpr std::string_view kSeparators = ",;\t|";
constexpr uint64_t kMaxHeaderLine = 100;

bool IsOfEdges(Column column) { return column >= Column::kFrom; }

template <typename Predicate>
bool AnyWord(std::string_view words, Predicate predicate) {
  while (!words.empty()) {
    if (predicate(TakeWord(words))) return true;
  }
  return false;
}

bool HasWord(std::string_view words, std::string_view wanted) {
  return AnyWord(words, [wanted](std::string_view word) { return word == wanted; });
}

bool IsSetAside(std::string_view name) { return name.starts_with('_'); }

// Turns "Reverse Cost (m)" into "reversecost".
std::string Simplify(std::string_view name) {
  constexpr size_t kMaxBytes = 64;
  std::string simple;
  for (const char c : name.substr(0, std::min(name.find_first_of("(["), kMaxBytes))) {
    const auto byte = static_cast<unsigned char>(c);
    if (absl::ascii_isalnum(byte)) simple += absl::ascii_tolower(byte);
  }
  return simple;
}

std::optional<Column> ColumnNamed(std::string_view name) {
  if (IsSetAside(name)) return std::nullopt;
  const std::string simple = Simplify(name);
  for (const ColumnInfo& info : kColumns) {
    if (HasWord(info.spellings, simple)) return info.column;
  }
  return std::nullopt;
}

bool IsOutranked(const CsvHeader& header, std::string_view name) {
  return HasWord(kWeakNames, Simplify(name)) &&
         std::ranges::any_of(header.names, [&](std::string_view other) {
           return !HasWord(kWeakNames, Simplify(other)) && ColumnNamed(other) == ColumnNamed(name);
         });
}

// Whether `slips` wrong, missing, extra or swapped letters are enough to turn `a` into `b`.
bool IsWithinSlips(std::string_view a, std::string_view b, size_t slips) {
  while (!a.empty() && !b.empty() && a[0] == b[0]) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  if (a.empty() || b.empty()) return a.size() + b.size() <= slips;
  if (slips-- == 0) return false;
  const bool swapped = a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0];
  return IsWithinSlips(a.substr(1), b, slips) || IsWithinSlips(a, b.substr(1), slips) ||
         IsWithinSlips(a.substr(1), b.substr(1), slips) ||
         (swapped && IsWithinSlips(a.substr(2), b.substr(2), slips));
}

// The column that an unknown name may be meant for.
std::optional<Column> LookAlike(const std::string& simple, bool of_edges, const CsvLayout& layout) {
  const auto resembles = [&simple](std::string_view word) {
    return word.size() >= 4 && IsWithinSlips(simple, word, word.size() >= 8 ? 2 : 1);
  };
  for (const ColumnInfo& info : kColumns) {
    const bool wanted = IsOfEdges(info.column) == of_edges && info.column != Column::kType;
    if (wanted && !layout.field(info.column) && AnyWord(info.spellings, resembles)) {
      return info.column;
    }
  }
  if (!of_edges) return std::nullopt;
  if (absl::StrContains(simple, "cost") || absl::StrContains(simple, "weight")) {
    return layout.field(Column::kCost) ? Column::kReverseCost : Column::kCost;
  }
  if (absl::StartsWith(simple, "direction")) return Column::kTwoWay;
  return std::nullopt;
}

absl::Status JudgeUnknownColumn(const CsvHeader& header, size_t index, CsvLayout& layout) {
  const std::string_view name = header.names[index];
  const std::string simple = Simplify(name);
  // Data frames write their row numbers in a nameless first column.
  if (IsSetAside(name) || HasWord(kLabels, simple) || HasWord("lat lon", simple) ||
      (index == 0 && name.empty())) {
    return absl::OkStatus();
  }
  if (const std::optional<Column> meant = LookAlike(simple, header.of_edges, layout)) {
    return Invalid("column ", Quote(name), " is unknown but looks like \"", NameOf(*meant),
                   "\"; rename it", kHowToIgnoreColumn);
  }
  const auto hints = [&](std::string_view word) {
    return simple.starts_with(word) || simple.ends_with(word);
  };
  const bool hints_place = !layout.field(Column::kX) && AnyWord("east lat lon north", hints);
  const bool complete = header.of_edges
                            ? layout.field(Column::kCost) || layout.field(Column::kLength)
                            : layout.field(Column::kZ) || (simple.size() > 2 && !hints_place &&
                                                           !AnyWord(kCoordinateHints, hints));
  const bool is_label = simple.ends_with("id") || hints("date");
  if (!complete && !is_label) layout.suspects.push_back(index);
  return absl::OkStatus();
}

void UseStandIns(const CsvHeader& header, std::vector<size_t>& unknown, CsvLayout& layout) {
  for (const auto& [column, spellings] : kStandIns) {
    AnyWord(spellings, [&, &field = layout.field(column)](std::string_view word) {
      const auto found = std::ranges::find_if(unknown, [&](size_t index) {
        return !IsSetAside(header.names[index]) && Simplify(header.names[index]) == word;
      });
      if (field || found == unknown.end()) return false;
      field = *found;
      unknown.erase(found);
      return true;
    });
  }
}

absl::Status CheckComplete(bool of_edges, const CsvLayout& layout) {
  const bool placed =
      layout.field(Column::kX) || layout.field(Column::kY) || layout.field(Column::kZ);
  for (const auto& [column, required] : {std::pair{Column::kFrom, of_edges},
                                         {Column::kTo, of_edges},
                                         {Column::kId, !of_edges},
                                         {Column::kX, placed},
                                         {Column::kY, placed}}) {
    if (required && !layout.field(column)) {
      return Invalid(
          "the header has no column \"", NameOf(column), "\"; ",
          of_edges ? "edges need source and target" : "nodes need id, and x and y or neither");
    }
  }
  if (layout.field(Column::kTwoWay) && layout.field(Column::kOneWay)) {
    return Invalid("the header has both two_way and one_way; keep one of them");
  }
  return absl::OkStatus();
}

// One line, read with one separator.
struct Candidate {
  CsvHeader header;
  size_t known_names = 0;
  size_t numbers = 0;
};

Candidate ReadCandidate(std::string_view line, char separator) {
  Candidate candidate;
  CsvHeader& header = candidate.header;
  header.separator = separator;
  // NumPy writes its header as a comment.
  CsvRows rows(line.starts_with("# ") ? line.substr(2) : line, separator);
  if (!rows.Next()) return candidate;
  header.names.assign(rows.fields().begin(), rows.fields().end());
  while (header.names.back().empty()) header.names.pop_back();
  for (const std::string_view name : header.names) {
    const std::optional<Column> column = ColumnNamed(name);
    if (column || HasWord("osmid fid lat latitude", Simplify(name))) ++candidate.known_names;
    if (column == Column::kFrom || column == Column::kTo) header.of_edges = true;
    if (ToNumber<double>(name)) ++candidate.numbers;
  }
  return candidate;
}

// The separator that a line such as Excel's "sep=;" declares; empty for any other line.
std::string_view DeclaredSeparator(std::string_view line) {
  constexpr std::string_view kKey = "sep=";
  if (line.starts_with('"')) line.remove_prefix(1);
  return EqualsIgnoreCase(line.substr(0, kKey.size()), kKey) ? line.substr(kKey.size(), 1) : "";
}

}  // namespace

const char* NameOf(Column column) { return kColumns[static_cast<size_t>(column)].name; }

std::optional<CsvHeader> FindCsvHeader(std::string_view text) {
  std::string_view separators = kSeparators;
  // The line that names the most columns wins, since a title may happen to name one or two.
  Candidate best;
  for (uint64_t number = 1; number <= kMaxHeaderLine && !text.empty(); ++number) {
    const std::string_view line = TakeLine(text);
    if (const std::string_view declared = DeclaredSeparator(line); !declared.empty()) {
      separators = declared;
      continue;
    }
    bool is_data = false;
    for (const char separator : separators) {
      Candidate candidate = ReadCandidate(line, separator);
      // Rows of data must never be passed over as titles.
      is_data = is_data || candidate.numbers >= (best.known_names > 0 ? 1 : 2);
      if (candidate.known_names <= best.known_names) continue;
      best = std::move(candidate);
      best.header.line = number;
      best.header.body = text;
    }
    if (is_data) break;
  }
  if (best.known_names == 0) return std::nullopt;
  return std::move(best.header);
}

absl::StatusOr<CsvLayout> FindCsvLayout(const CsvHeader& header) {
  CsvLayout layout;
  std::vector<size_t> unknown;
  const auto has = [&](std::string_view name) {
    return std::ranges::count(header.names, name) > 0;
  };
  const bool of_osmnx = has("u") && has("v") && has("osmid");
  for (size_t index = 0; index < header.names.size(); ++index) {
    // OSMnx's "from" and "to" may be the other way round.
    if (of_osmnx && HasWord("from to", header.names[index])) continue;
    if (IsOutranked(header, header.names[index])) continue;
    const std::optional<Column> column = ColumnNamed(header.names[index]);
    if (!column || IsOfEdges(*column) != header.of_edges) {
      unknown.push_back(index);
    } else if (const std::optional<size_t> earlier = std::exchange(layout.field(*column), index)) {
      return Invalid("columns ", Quote(header.names[*earlier]), " and ", Quote(header.names[index]),
                     " both mean ", NameOf(*column), "; remove one", kHowToIgnoreColumn);
    }
  }
  if (!header.of_edges) UseStandIns(header, unknown, layout);
  // Before length stands in for cost, so that it cannot hide a misspelt one.
  for (const size_t index : unknown) RETURN_IF_ERROR(JudgeUnknownColumn(header, index, layout));
  if (!layout.field(Column::kCost)) layout.field(Column::kCost) = layout.field(Column::kLength);
  RETURN_IF_ERROR(CheckComplete(header.of_edges, layout));
  return layout;
}

}  // namespace waypost::formats
