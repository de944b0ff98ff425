#include "client/cli/options/edit_options.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/input/files.h"
#include "client/cli/input/text_lines.h"
#include "client/cli/options/edit_readers.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/options/zones.h"
#include "google/protobuf/util/json_util.h"
#include "waypost/edits.h"
#include "waypost/query.h"

namespace waypost::cli {
namespace {

constexpr char kCells[] = "X,Y or X,Y,WIDTH,HEIGHT";
constexpr char kVolume[] =
    "a point X,Y,Z (or X,Y if z is up) or a shape such as box:X,Y[,Z],X,Y[,Z]";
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
  // Names may hold hyphens.
  const size_t mark = text.find(text.find(':') == std::string_view::npos ? '-' : ':');
  if (mark == std::string_view::npos || text.find('=') != std::string_view::npos)
    return std::nullopt;
  const std::optional<uint64_t> from = ToNode(text.substr(0, mark));
  const std::optional<uint64_t> to = ToNode(text.substr(mark + 1));
  if (!from || !to) return std::nullopt;
  return text[mark] == '-' ? edits::TwoWay(*from, *to) : edits::OneWay(*from, *to);
}

std::optional<v1::Point> ToPoint(std::string_view text) {
  v1::Point point;
  return Position(Into(point))(text).ok() ? std::optional(point) : std::nullopt;
}

std::optional<std::vector<std::string>> ToRows(std::string_view text) {
  if (text.find_first_not_of(".#/") != std::string_view::npos) return std::nullopt;
  std::vector<std::string> rows = absl::StrSplit(std::string(text), '/');
  const auto fits = [&](const std::string& row) { return row.size() == rows[0].size(); };
  if (rows[0].empty() || !std::ranges::all_of(rows, fits)) return std::nullopt;
  return rows;
}

// From, with a volume or any other shape as the value or its left side. A box goes as a volume,
// which every server knows.
template <typename... Rest>
MeshEditReader FromVolume(Rest... rest) {
  return [=](std::string_view text, v1::UpAxis up_axis) {
    const auto read = [up_axis](std::string_view left) { return ToVolume(left, up_axis); };
    return Either(From(read, rest...), From(ToShape, rest...))(text);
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
  v1::Edit edit = edits::PutDoor(std::string(name), std::vector<v1::Box>());
  v1::Door& door = *edit.mutable_put_door();
  for (const std::string& item :
       std::vector<std::string>(absl::StrSplit(std::string(cover), '+'))) {
    constexpr std::string_view kLink = "link:";
    if (const std::optional<v1::Box> volume = ToVolume(item, up_axis)) {
      *door.add_volumes() = *volume;
    } else if (const std::optional<v1::Shape> shape = ToShape(item)) {
      *door.add_shapes() = *shape;
    } else if (item.starts_with(kLink) && item.size() > kLink.size()) {
      door.add_links(item.substr(kLink.size()));
    } else {
      return std::nullopt;
    }
  }
  return edit;
}

// A message is too long to type, so it comes from a file.
std::optional<v1::Timetable> ToTimetable(std::string_view file) {
  const absl::StatusOr<std::string> bytes = ReadWholeFile(std::string(file));
  v1::Timetable timetable;
  if (!bytes.ok() || !google::protobuf::util::JsonStringToMessage(ToUtf8(*bytes), &timetable).ok())
    return std::nullopt;
  return timetable;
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
        From(ToNode, edits::RemoveNode)},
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

std::vector<Option> MeshEditOptions(const EditSink& sink) {
  const auto link = [](bool two_way) {
    return From(ToName, ToLink, [two_way](const std::string& name, const v1::NavmeshLink& ends) {
      v1::Edit edit = edits::AddLink(name, ends.source(), ends.target());
      edit.mutable_add_link()->mutable_link()->set_two_way(two_way);
      return edit;
    });
  };
  const std::string named = "a name, then = and ";
  return ToOptions(
      {{"--put-obstacle", "OBSTACLE=SHAPE", "Cut an obstacle out of the mesh, or move one",
        named + kShapeForms + " or " + kMeshShapeForms, From(ToName, ToShape, edits::PutObstacle)},
       {"--remove-obstacle", "OBSTACLE", "Give its ground back", "a name",
        From(ToName, edits::RemoveObstacle)},
       {"--add-link", "LINK=X,Y,Z:X,Y,Z",
        "Add a one-way link that costs its length, or replace one", named + "X,Y,Z:X,Y,Z",
        link(false)},
       {"--add-two-way-link", "LINK=X,Y,Z:X,Y,Z", "The same, with a way back",
        named + "X,Y,Z:X,Y,Z", link(true)},
       {"--remove-link", "LINK", "Remove a link", "a name", From(ToName, edits::RemoveLink)},
       {"--link-cost", "LINK=COST", "Set its cost", named + "a cost",
        From(ToName, ToNumber, edits::SetLinkCost)},
       {"--link-area", "LINK=AREA", "Set its area type", named + "an area from 0 to 255",
        From(ToName, ToArea, edits::SetLinkArea)},
       {"--link-needs", "LINK=A,...", "Set the abilities that it needs, or none",
        named + ListAbilities(), From(ToName, ToAbilities, edits::SetLinkNeeds)}},
      sink);
}

std::vector<Option> DoorEditOptions(const EditSink& sink) {
  return ToOptions(
      {{"--door", "DOOR=PART+PART...",
        "Add an open door, or replace one; a part may also be an edge A-B, or link:LINK",
        std::string("a name, then = and either ") + kCells + " or A-B, with + between several",
        From(ToName, ToName, MakeDoor),
        std::string("a name, then = and ") + kVolume + ", with + between several", ReadMeshDoor},
       {"--shut-door", "DOOR", "Shut a door", "a name", From(ToName, edits::ShutDoor)},
       {"--open-door", "DOOR", "Open a door", "a name", From(ToName, edits::OpenDoor)},
       {"--remove-door", "DOOR", "Remove a door", "a name", From(ToName, edits::RemoveDoor)},
       {"--put-timetable", "TIMETABLE=FILE",
        "Store a timetable for timed queries and plans, or replace one",
        "a name, then = and a file with a Timetable message as JSON",
        From(ToName, ToTimetable, edits::PutTimetable)},
       {"--remove-timetable", "TIMETABLE", "Remove a timetable", "a name",
        From(ToName, edits::RemoveTimetable)}},
      sink);
}

}  // namespace waypost::cli
