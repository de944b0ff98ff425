#include "client/cli/edit_options.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_split.h"
#include "client/cli/query_options.h"
#include "client/cli/values.h"
#include "waypost/edits.h"

namespace waypost::cli {
namespace {

using MaybeEdit = std::optional<v1::Edit>;
using EditReader = std::function<MaybeEdit(std::string_view)>;

constexpr char kCells[] = "X,Y or X,Y,WIDTH,HEIGHT";
constexpr char kEdge[] = "A-B, or A:B for one way";

std::optional<v1::Rectangle> ToCells(std::string_view text) {
  std::vector<uint32_t> parts;
  for (const double number : ToNumbers(text)) {
    // The API would take a size of 0 for 1.
    const double least = parts.size() < 2 ? 0 : 1;
    if (number < least || number > std::numeric_limits<uint32_t>::max() ||
        number != std::floor(number)) {
      return std::nullopt;
    }
    parts.push_back(static_cast<uint32_t>(number));
  }
  if (parts.size() != 2 && parts.size() != 4) return std::nullopt;
  parts.resize(4, 1);
  return edits::Cells(parts[0], parts[1], parts[2], parts[3]);
}

std::optional<v1::EdgeChoice> ToEdges(std::string_view text) {
  const size_t mark = text.find_first_of("-:");
  if (mark == std::string_view::npos) return std::nullopt;
  const std::optional<uint64_t> from = ToCount(text.substr(0, mark));
  const std::optional<uint64_t> to = ToCount(text.substr(mark + 1));
  if (!from || !to) return std::nullopt;
  return text[mark] == '-' ? edits::TwoWay(*from, *to) : edits::OneWay(*from, *to);
}

std::optional<uint32_t> ToArea(std::string_view text) {
  const std::optional<uint64_t> area = ToCount(text);
  if (!area || *area > kLastArea) return std::nullopt;
  return static_cast<uint32_t>(*area);
}

std::optional<uint32_t> ToAbilities(std::string_view text) {
  uint32_t mask = 0;
  if (!Abilities([&mask](uint32_t bit) { mask |= bit; })(text).ok()) return std::nullopt;
  return mask;
}

std::optional<v1::Point> ToPoint(std::string_view text) {
  v1::Point point;
  return Position(Into(point))(text).ok() ? std::optional(point) : std::nullopt;
}

std::optional<std::string> ToName(std::string_view text) {
  return text.empty() ? std::nullopt : std::optional<std::string>(text);
}

std::optional<std::vector<std::string>> ToRows(std::string_view text) {
  if (text.find_first_not_of(".#/") != std::string_view::npos) return std::nullopt;
  std::vector<std::string> rows = absl::StrSplit(std::string(text), '/');
  const auto fits = [&](const std::string& row) { return row.size() == rows[0].size(); };
  if (rows[0].empty() || !std::ranges::all_of(rows, fits)) return std::nullopt;
  return rows;
}

// Reads a whole value with `read`, and gives the result to `make`.
template <typename Read, typename Make>
EditReader From(Read read, Make make) {
  return [=](std::string_view text) -> MaybeEdit {
    const auto value = read(text);
    if (!value) return std::nullopt;
    return make(*value);
  };
}

// The same for LEFT=RIGHT.
template <typename ReadLeft, typename ReadRight, typename Make>
EditReader From(ReadLeft read_left, ReadRight read_right, Make make) {
  return [=](std::string_view text) -> MaybeEdit {
    const auto [left_text, right_text] = SplitAtEquals(text);
    const auto left = read_left(left_text);
    const auto right = read_right(right_text);
    if (!left || !right) return std::nullopt;
    return make(*left, *right);
  };
}

EditReader Either(EditReader first, EditReader second) {
  return [first = std::move(first), second = std::move(second)](std::string_view text) {
    MaybeEdit edit = first(text);
    return edit ? edit : second(text);
  };
}

MaybeEdit MakePatch(const v1::Rectangle& at, const std::vector<std::string>& rows) {
  if (at.width() != 1 || at.height() != 1) return std::nullopt;
  return edits::Paste(at.x(), at.y(), rows);
}

MaybeEdit MakeDoor(const std::string& name, const std::string& cover) {
  std::vector<v1::Rectangle> cells;
  std::vector<v1::NodePair> pairs;
  for (const std::string& item : std::vector<std::string>(absl::StrSplit(cover, '+'))) {
    if (const auto rectangle = ToCells(item)) {
      cells.push_back(*rectangle);
    } else if (const auto edge = ToEdges(item); edge && edge->two_way()) {
      pairs.push_back(edits::Between(edge->from(), edge->to()));
    } else {
      return std::nullopt;
    }
  }
  if (!cells.empty() && !pairs.empty()) return std::nullopt;
  return pairs.empty() ? edits::PutDoor(name, cells) : edits::PutDoor(name, pairs);
}

struct EditOption {
  std::string name;
  std::string value;
  std::string help;
  std::string expected;
  EditReader read;
};

std::vector<Option> ToOptions(const std::vector<EditOption>& table, const EditSink& sink) {
  std::vector<Option> options;
  for (const EditOption& row : table) {
    const auto parse = [row, sink](std::string_view text) {
      MaybeEdit edit = row.read(text);
      if (!edit) return absl::InvalidArgumentError(row.expected);
      sink(*std::move(edit), row.name + " " + std::string(text));
      return absl::OkStatus();
    };
    options.push_back(
        {.name = row.name, .value = row.value, .help = row.help, .parse = parse, .repeats = true});
  }
  return options;
}

// These suit cells and edges alike.
constexpr auto kSetArea = [](const auto& what, uint32_t area) {
  return edits::SetArea(what, area);
};
constexpr auto kSetCost = [](const auto& what, double cost) { return edits::SetCost(what, cost); };

}  // namespace

std::vector<Option> GridEditOptions(const EditSink& sink) {
  const std::string cells = std::string(kCells) + " in whole cells";
  return ToOptions({{"--block", "CELLS", "Block cells", cells, From(ToCells, edits::Block)},
                    {"--open", "CELLS", "Open cells", cells, From(ToCells, edits::Open)},
                    {"--area", "CELLS=AREA", "Set their area type",
                     cells + ", then = and an area from 0 to 255", From(ToCells, ToArea, kSetArea)},
                    {"--cost", "CELLS=COST", "Set their cost of entry",
                     cells + ", then = and a cost", From(ToCells, ToNumber, kSetCost)},
                    {"--patch", "X,Y=ROW/ROW...", "Paste rows of . (open) and # (blocked)",
                     "X,Y= and rows of . and # of one length, as in 3,4=..#/#..",
                     From(ToCells, ToRows, MakePatch)}},
                   sink);
}

std::vector<Option> WaypointEditOptions(const EditSink& sink) {
  const std::string edge = kEdge;
  const auto bare_node = [](uint64_t id) { return edits::AddNode(id); };
  const auto node_at = [](uint64_t id, const v1::Point& at) {
    return edits::AddNode(id, at.x(), at.y(), at.z());
  };
  const auto bare_edge = [](const v1::EdgeChoice& ends) { return edits::AddEdge(ends); };
  return ToOptions(
      {{"--add-node", "ID[=X,Y[,Z]]", "Add a node", "ID or ID=X,Y or ID=X,Y,Z",
        Either(From(ToCount, bare_node), From(ToCount, ToPoint, node_at))},
       {"--remove-node", "ID", "Remove a node and its edges", "a node's id",
        From(ToCount, edits::RemoveNode)},
       {"--add-edge", "EDGE[=COST]", "Add an edge; by default it costs its length",
        edge + ", then perhaps = and a cost",
        Either(From(ToEdges, bare_edge), From(ToEdges, ToNumber, edits::AddEdge))},
       {"--remove-edge", "EDGE", "Remove an edge", edge, From(ToEdges, edits::RemoveEdge)},
       {"--edge-cost", "EDGE=COST", "Set its cost", edge + ", then = and a cost",
        From(ToEdges, ToNumber, kSetCost)},
       {"--edge-area", "EDGE=AREA", "Set its area type",
        edge + ", then = and an area from 0 to 255", From(ToEdges, ToArea, kSetArea)},
       {"--edge-needs", "EDGE=A,...", "Set the abilities that it needs, or none",
        edge + ", then = and " + ListAbilities(), From(ToEdges, ToAbilities, edits::SetNeeds)}},
      sink);
}

std::vector<Option> DoorEditOptions(const EditSink& sink) {
  return ToOptions(
      {{"--door", "DOOR=PART+PART...",
        "Add an open door, or replace one; a part is CELLS, or an edge A-B",
        std::string("a name, then = and either ") + kCells + " or A-B, with + between several",
        From(ToName, ToName, MakeDoor)},
       {"--shut-door", "DOOR", "Shut a door", "a name", From(ToName, edits::ShutDoor)},
       {"--open-door", "DOOR", "Open a door", "a name", From(ToName, edits::OpenDoor)},
       {"--remove-door", "DOOR", "Remove a door", "a name", From(ToName, edits::RemoveDoor)}},
      sink);
}

}  // namespace waypost::cli
