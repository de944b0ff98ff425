#pragma once

// Changes to a graph. The fields mean what those of the same name in proto/waypost/v1/edit.proto
// mean. ApplyEdits checks every value, so callers only copy them.

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/doors.h"
#include "server/graph/edge.h"
#include "server/graph/graph.h"
#include "server/graph/limits.h"

namespace waypost {

struct PaintCells {
  CellRange cells;
  std::optional<bool> open;
  std::optional<uint32_t> area;
  std::optional<double> cost;
};

struct PaintPolygons {
  Box volume;
  std::optional<bool> open;
  std::optional<uint32_t> area;
  std::optional<double> cost;
  std::optional<Abilities> needs;
  std::optional<Shape> shape = {};
  bool cut = false;
  // It is not refused if it reaches no polygon.
  bool may_be_detached = false;
};

struct PutObstacle {
  std::string name;
  Shape shape;
};

struct RemoveObstacle {
  std::string name;
};

struct AddLink {
  std::string name;
  MeshLink link;
  bool may_be_detached = false;
};

struct RemoveLink {
  std::string name;
};

struct ChangeLink {
  std::string name;
  std::optional<double> cost = {};
  std::optional<double> reverse_cost = {};
  std::optional<uint32_t> area = {};
  std::optional<Abilities> needs = {};
};

struct PastePatch {
  struct Row {
    std::string cells;
    std::vector<uint32_t> areas;
    std::vector<double> costs;
  };
  uint32_t x = 0;
  uint32_t y = 0;
  std::vector<Row> rows;
};

struct AddNode {
  uint64_t id = 0;
  std::optional<Point> position;
};

struct RemoveNode {
  uint64_t id = 0;
};

struct AddEdge {
  uint64_t from = 0;
  uint64_t to = 0;
  EdgeTraits traits;
};

struct RemoveEdge {
  uint64_t from = 0;
  uint64_t to = 0;
  bool two_way = false;
};

struct ChangeEdge {
  uint64_t from = 0;
  uint64_t to = 0;
  bool two_way = false;
  std::optional<double> cost;
  std::optional<uint32_t> area;
  std::optional<Abilities> needs;
};

struct PutDoor {
  std::string name;
  bool shut = false;
  DoorPlaces places;
  bool may_be_detached = false;
};

struct SetDoor {
  std::string name;
  bool shut = false;
};

struct RemoveDoor {
  std::string name;
};

struct PutTimetable {
  std::string name;
  Timetable timetable;
};

struct RemoveTimetable {
  std::string name;
};

using Edit =
    std::variant<PaintCells, PastePatch, AddNode, RemoveNode, AddEdge, RemoveEdge, ChangeEdge,
                 PutDoor, SetDoor, RemoveDoor, PaintPolygons, PutObstacle, RemoveObstacle, AddLink,
                 RemoveLink, ChangeLink, PutTimetable, RemoveTimetable>;

// For the name of a door, obstacle or link. `whose` is as "a door's".
absl::Status CheckName(const char* whose, const std::string& name);
absl::Status NoneNamed(const char* thing, const std::string& name);

// Asked now and then during long work, which ends with its error. Empty if nobody can stop it.
using KeepGoing = std::function<absl::Status()>;

// Gives a graph with all the edits, which shares with `graph` what they do not touch. An error
// starts with `field` and the index of the edit at fault.
absl::StatusOr<Graph> ApplyEdits(const Graph& graph, std::span<const Edit> edits,
                                 const GraphLimits& limits = {}, const char* field = "edits",
                                 const KeepGoing& keep_going = {});

}  // namespace waypost
