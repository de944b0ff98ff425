#include "server/formats/dimacs.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

constexpr std::string_view kArcsProblem = "p sp";
constexpr std::string_view kCoordinatesProblem = "p aux sp co";
constexpr uint64_t kAnyCount = std::numeric_limits<uint64_t>::max();

// Records are collected before the graph is begun, so that memory follows what a file holds and not
// what it claims.
struct Arc {
  uint32_t from = 0;
  uint32_t to = 0;
  double cost = 0;
};

struct Arcs {
  uint64_t node_count = 0;
  std::vector<Arc> list;
};

struct Vertex {
  uint64_t id = 0;
  uint64_t line = 0;
  Point position;
};

struct RecordKind {
  std::string_view letter;
  const char* plural;
  const char* form;
};

constexpr RecordKind kArc{"a", "arcs", "a FROM TO COST"};
constexpr RecordKind kVertex{"v", "nodes", "v ID X Y"};

// Moves to the next line that is not a comment.
bool NextRecord(LineReader& lines) {
  while (lines.Next()) {
    if (lines.line()[0] != 'c' && lines.line()[0] != 'C') return true;
  }
  return false;
}

// Moves to the first record and, if that starts with `words`, gives the rest of it.
std::optional<std::string_view> ReadProblemLine(LineReader& lines, std::string_view words) {
  NextRecord(lines);
  std::string_view rest = lines.line();
  while (!words.empty()) {
    if (!EqualsIgnoreCase(TakeWord(rest), TakeWord(words))) return std::nullopt;
  }
  return rest;
}

absl::Status CheckNothingLeft(std::string_view rest) {
  if (rest.empty()) return absl::OkStatus();
  return Invalid(Quote(Trim(rest)), " follows the last value; remove it");
}

// Calls `read` with what follows the letter of each record. There must be `count` of them.
template <typename Read>
absl::Status ReadRecords(LineReader& lines, const RecordKind& kind, uint64_t count, Read read) {
  const uint64_t problem_line = lines.number();
  uint64_t found = 0;
  while (NextRecord(lines)) {
    std::string_view rest = lines.line();
    if (!EqualsIgnoreCase(TakeWord(rest), kind.letter)) {
      return Invalid("line ", lines.number(), " is ", Quote(lines.line()), " but must be \"",
                     kind.form, R"(" or a comment that starts with "c")");
    }
    if (++found > count) {
      return Invalid("line ", lines.number(), " goes past the ", count, " ", kind.plural,
                     " that line ", problem_line, " announces; correct that count");
    }
    RETURN_IF_ERROR(AtLine(lines.number(), read(rest)));
  }
  if (found == count) return absl::OkStatus();
  return Invalid("the file ends after ", found, " of the ", count, " ", kind.plural, " that line ",
                 problem_line, " announces; copy the file again or correct that count");
}

absl::Status ParseCounts(std::string_view rest, const GraphLimits& limits, uint64_t& nodes,
                         uint64_t& arcs) {
  ASSIGN_OR_RETURN(nodes, ParseWhole("the node count", TakeWord(rest), 1, kAnyCount));
  ASSIGN_OR_RETURN(arcs, ParseWhole("the arc count", TakeWord(rest), 0, kAnyCount));
  RETURN_IF_ERROR(CheckNothingLeft(rest));
  RETURN_IF_ERROR(CheckCount("nodes", nodes, limits.max_nodes, "--max-nodes"));
  return CheckCount("edges", arcs, limits.max_edges, "--max-edges");
}

absl::StatusOr<Arcs> ReadArcs(std::string_view text, const GraphLimits& limits) {
  LineReader lines(text);
  const std::string_view counts = ReadProblemLine(lines, kArcsProblem).value_or("");
  Arcs arcs;
  uint64_t count = 0;
  RETURN_IF_ERROR(AtLine(lines.number(), ParseCounts(counts, limits, arcs.node_count, count)));
  arcs.list.reserve(std::min<uint64_t>(count, text.size() / sizeof "a 1 2 3"));
  const auto read = [&arcs](std::string_view rest) -> absl::Status {
    ASSIGN_OR_RETURN(const uint64_t from, ParseWhole("from", TakeWord(rest), 1, arcs.node_count));
    ASSIGN_OR_RETURN(const uint64_t to, ParseWhole("to", TakeWord(rest), 1, arcs.node_count));
    ASSIGN_OR_RETURN(const double cost, ParseReal("cost", TakeWord(rest)));
    RETURN_IF_ERROR(CheckCost("cost", cost));
    arcs.list.push_back({static_cast<uint32_t>(from), static_cast<uint32_t>(to), cost});
    return CheckNothingLeft(rest);
  };
  RETURN_IF_ERROR(ReadRecords(lines, kArc, count, read));
  return arcs;
}

absl::StatusOr<Point> ParsePosition(std::string_view rest) {
  Point position;
  ASSIGN_OR_RETURN(position.x, ParseReal("x", TakeWord(rest)));
  ASSIGN_OR_RETURN(position.y, ParseReal("y", TakeWord(rest)));
  if (!rest.empty()) {
    ASSIGN_OR_RETURN(position.z, ParseReal("z", TakeWord(rest)));
  }
  RETURN_IF_ERROR(CheckNothingLeft(rest));
  return position;
}

absl::Status AddPlacedNodes(std::string_view text, uint64_t count, WaypointGraphBuilder& builder) {
  LineReader lines(text);
  const std::string_view claim = Trim(ReadProblemLine(lines, kCoordinatesProblem).value_or(""));
  if (ToNumber<uint64_t>(claim) != count) {
    return Invalid("line ", lines.number(), " announces ", Quote(claim),
                   " nodes but the .gr file has ", count, "; upload the two files of one graph");
  }
  std::vector<Vertex> vertices;
  vertices.reserve(std::min<uint64_t>(count, text.size() / sizeof "v 1 2 3"));
  const auto read = [&](std::string_view rest) -> absl::Status {
    ASSIGN_OR_RETURN(const uint64_t id, ParseWhole("id", TakeWord(rest), 1, count));
    ASSIGN_OR_RETURN(const Point position, ParsePosition(rest));
    vertices.push_back({id, lines.number(), position});
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(ReadRecords(lines, kVertex, count, read));

  // The count and the range are right, so a missing node shows as another that is given twice.
  if (!std::ranges::is_sorted(vertices, {}, &Vertex::id)) {
    std::ranges::stable_sort(vertices, {}, &Vertex::id);
  }
  for (const Vertex& vertex : vertices) {
    RETURN_IF_ERROR(AtLine(vertex.line, builder.AddNode(vertex.id, vertex.position)));
  }
  return absl::OkStatus();
}

absl::Status AddNodesAndArcs(const Upload& upload, WaypointGraphBuilder& builder) {
  ASSIGN_OR_RETURN(const Arcs arcs,
                   InFile(upload.file, ReadArcs(upload.file.bytes, upload.limits)));
  if (const GraphFile* coordinates = upload.companion) {
    RETURN_IF_ERROR(
        InFile(*coordinates, AddPlacedNodes(coordinates->bytes, arcs.node_count, builder)));
  } else {
    for (uint64_t id = 1; id <= arcs.node_count; ++id) {
      RETURN_IF_ERROR(builder.AddNode(id, std::nullopt));
    }
  }
  EdgeTraits traits;
  for (const Arc& arc : arcs.list) {
    traits.cost = arc.cost;
    RETURN_IF_ERROR(builder.AddEdge(arc.from, arc.to, traits));
  }
  return absl::OkStatus();
}

}  // namespace

bool IsDimacsArcs(std::string_view text) {
  LineReader lines(text);
  return ReadProblemLine(lines, kArcsProblem).has_value();
}

bool IsDimacsCoordinates(std::string_view text) {
  LineReader lines(text);
  return ReadProblemLine(lines, kCoordinatesProblem).has_value();
}

absl::StatusOr<Graph> ReadDimacs(const Upload& upload) {
  WaypointGraphBuilder builder(upload.limits);
  RETURN_IF_ERROR(AddNodesAndArcs(upload, builder));
  return std::move(builder).Build();
}

}  // namespace waypost::formats
