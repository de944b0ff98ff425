#include "client/cli/options/edit_options.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/options/zones.h"
#include "waypost/edits.h"
#include "waypost/query.h"

namespace waypost::cli {
namespace {

using MaybeEdit = std::optional<v1::Edit>;
using EditReader = std::function<MaybeEdit(std::string_view)>;
// The same for a navmesh with a given axis for height.
using MeshEditReader = std::function<MaybeEdit(std::string_view, v1::UpAxis)>;

constexpr char kCells[] = "X,Y or X,Y,WIDTH,HEIGHT";
constexpr char kVolume[] = "a point X,Y,Z (or X,Y if z is up) or box:X,Y[,Z],X,Y[,Z]";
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

// A point grows a little, so that it takes the polygons on both sides if it lies on a side, and
// finds its floor if its height is rough.
std::optional<v1::Box> ToVolume(std::string_view text, v1::UpAxis up_axis) {
  constexpr double kAside = 1e-3;
  constexpr double kAbove = 1;
  constexpr double kEveryFloor = 1e15;
  if (const auto zone = ToZone(text); zone && zone->has_box()) return zone->box();
  const bool y_up = up_axis == v1::UP_AXIS_Y;
  std::vector<double> at = ToNumbers(text);
  if (at.size() != 3 && (at.size() != 2 || y_up)) return std::nullopt;
  const double above = at.size() == 3 ? kAbove : kEveryFloor;
  const double dy = y_up ? above : kAside;
  const double dz = y_up ? kAside : above;
  at.resize(3);
  return edits::Volume(Xyz(at[0] - kAside, at[1] - dy, at[2] - dz),
                       Xyz(at[0] + kAside, at[1] + dy, at[2] + dz));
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

// From, with a volume as the value or its left side.
template <typename... Rest>
MeshEditReader FromVolume(Rest... rest) {
  return [=](std::string_view text, v1::UpAxis up_axis) {
    const auto read = [up_axis](std::string_view left) { return ToVolume(left, up_axis); };
    return From(read, rest...)(text);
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
      pairs.push_back(edits::Between(edge->source(), edge->target()));
    } else {
      return std::nullopt;
    }
  }
  if (!cells.empty() && !pairs.empty()) return std::nullopt;
  return pairs.empty() ? edits::PutDoor(name, cells) : edits::PutDoor(name, pairs);
}

MaybeEdit ReadMeshDoor(std::string_view text, v1::UpAxis up_axis) {
  const auto [name, cover] = SplitAtEquals(text);
  if (name.empty()) return std::nullopt;
  std::vector<v1::Box> volumes;
  for (const absl::string_view item : absl::StrSplit(std::string(cover), '+')) {
    const std::optional<v1::Box> volume = ToVolume(std::string(item), up_axis);
    if (!volume) return std::nullopt;
    volumes.push_back(*volume);
  }
  return edits::PutDoor(std::string(name), volumes);
}

struct EditOption {
  std::string name;
  std::string value;
  std::string help;
  std::string expected;
  EditReader read;
  // Only where the value is read differently on a navmesh.
  std::string expected_on_mesh = {};
  MeshEditReader read_on_mesh = {};
};

absl::Status ReadOption(const EditOption& row, std::string_view text, const EditSink& sink) {
  const std::string value(text);
  TypedEdit edit = {.words = row.name + " " + value, .plain = row.read(text)};
  std::string expected = row.expected;
  if (row.read_on_mesh) {
    const auto refusal = [&](const std::string& form) {
      return absl::StrCat(row.name, " needs ", form, ", not \"", value, "\"");
    };
    edit.y_up = row.read_on_mesh(text, v1::UP_AXIS_Y);
    edit.z_up = row.read_on_mesh(text, v1::UP_AXIS_Z);
    edit.plain_refusal = refusal(row.expected);
    edit.mesh_refusal = refusal(row.expected_on_mesh);
    expected += "; on a navmesh, " + row.expected_on_mesh;
  }
  if (!edit.plain && !edit.z_up) return absl::InvalidArgumentError(expected);
  sink(std::move(edit));
  return absl::OkStatus();
}

std::vector<Option> ToOptions(const std::vector<EditOption>& table, const EditSink& sink) {
  std::vector<Option> options;
  for (const EditOption& row : table) {
    const auto parse = [row, sink](std::string_view text) { return ReadOption(row, text, sink); };
    options.push_back(
        {.name = row.name, .value = row.value, .help = row.help, .parse = parse, .repeats = true});
  }
  return options;
}

// These suit cells, edges and volumes alike.
constexpr auto kBlock = [](const auto& what) { return edits::Block(what); };
constexpr auto kOpen = [](const auto& what) { return edits::Open(what); };
constexpr auto kSetArea = [](const auto& what, uint32_t area) {
  return edits::SetArea(what, area);
};
constexpr auto kSetCost = [](const auto& what, double cost) { return edits::SetCost(what, cost); };
constexpr auto kSetNeeds = [](const auto& what, uint32_t abilities) {
  return edits::SetNeeds(what, abilities);
};

}  // namespace

absl::StatusOr<v1::Edit> TypedEdit::For(const v1::GraphInfo& graph) const {
  const bool on_mesh = DependsOnGraph() && graph.kind() == v1::GRAPH_KIND_NAVMESH;
  const MaybeEdit& mesh_edit = graph.up_axis() == v1::UP_AXIS_Y ? y_up : z_up;
  if (const MaybeEdit& edit = on_mesh ? mesh_edit : plain) return *edit;
  return absl::InvalidArgumentError(on_mesh ? mesh_refusal : plain_refusal);
}

std::vector<Option> FloorEditOptions(const EditSink& sink) {
  const std::string cells = std::string(kCells) + " in whole cells";
  const std::string volume = kVolume;
  const std::string area = ", then = and an area from 0 to 255";
  const std::string cost = ", then = and a cost";
  const auto never = [](std::string_view /*text*/) { return MaybeEdit(); };
  return ToOptions(
      {{"--block", "PART", "Block cells or polygons", cells, From(ToCells, kBlock), volume,
        FromVolume(kBlock)},
       {"--open", "PART", "Open them", cells, From(ToCells, kOpen), volume, FromVolume(kOpen)},
       {"--area", "PART=AREA", "Set their area type", cells + area, From(ToCells, ToArea, kSetArea),
        volume + area, FromVolume(ToArea, kSetArea)},
       {"--cost", "PART=COST", "Set the factor on their cost", cells + cost,
        From(ToCells, ToNumber, kSetCost), volume + cost, FromVolume(ToNumber, kSetCost)},
       {"--needs", "PART=A,...", "Set the abilities that polygons need, or none", "a navmesh",
        never, volume + ", then = and " + ListAbilities(), FromVolume(ToAbilities, kSetNeeds)},
       {"--patch", "X,Y=ROW/ROW...", "Paste rows of . (open) and # (blocked) on a grid",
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
        edge + ", then = and " + ListAbilities(), From(ToEdges, ToAbilities, kSetNeeds)}},
      sink);
}

std::vector<Option> DoorEditOptions(const EditSink& sink) {
  return ToOptions(
      {{"--door", "DOOR=PART+PART...",
        "Add an open door, or replace one; a part may also be an edge A-B",
        std::string("a name, then = and either ") + kCells + " or A-B, with + between several",
        From(ToName, ToName, MakeDoor),
        std::string("a name, then = and ") + kVolume + ", with + between several", ReadMeshDoor},
       {"--shut-door", "DOOR", "Shut a door", "a name", From(ToName, edits::ShutDoor)},
       {"--open-door", "DOOR", "Open a door", "a name", From(ToName, edits::OpenDoor)},
       {"--remove-door", "DOOR", "Remove a door", "a name", From(ToName, edits::RemoveDoor)}},
      sink);
}

}  // namespace waypost::cli
