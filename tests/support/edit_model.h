#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/graph/edit.h"
#include "server/graph/zone.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// A graph as plain lists. It follows edits by their documented meaning, sharing no code with the
// editors, and builds each version afresh for an Oracle.
class EditModel {
 public:
  // What one query makes of the graph.
  struct Circumstances {
    bool ignores_doors = false;
    std::vector<std::string> open_doors;
    std::vector<Zone> zones;
  };

  // `graph` is as uploaded.
  explicit EditModel(const Graph& graph);

  // Makes up a few valid edits, and applies them.
  std::vector<Edit> EditAtRandom(Dice& dice);
  Circumstances RandomCircumstances(Dice& dice) const;
  // The id of a node or cell.
  uint64_t AnyNode(Dice& dice) const;

  // A graph without doors: what the shut ones cover is blocked or left out.
  Graph Build(const Circumstances& circumstances) const;
  Graph Build() const { return Build({}); }

 private:
  struct Tile {
    bool open;
    AreaId area;
    double cost;
  };
  struct Line {
    uint64_t from;
    uint64_t to;
    double cost;
    uint32_t area;
    Abilities needs;
  };

  CellRange AnyCells(Dice& dice) const;
  Edit AnyCellEdit(Dice& dice) const;
  Edit AnyWaypointEdit(Dice& dice) const;
  Edit AnyDoorEdit(Dice& dice) const;
  Tile& TileAt(uint32_t x, uint32_t y) { return tiles_[size_t{y} * grid_->width + x]; }
  Point PositionOf(uint64_t id) const;
  bool IsShut(uint64_t from, uint64_t to, const Circumstances& circumstances) const;
  // Infinite in an obstacle.
  double ZoneFactor(uint64_t id, const Circumstances& circumstances) const;
  Graph BuildGrid(const Circumstances& circumstances) const;

  void Apply(const PaintCells& paint);
  template <typename MeshEdit>
  static void Apply(const MeshEdit& /*edit*/) {
    Require(absl::InternalError("not a navmesh"));
  }
  void Apply(const PastePatch& patch);
  void Apply(const AddNode& add) { nodes_[add.id] = add.position; }
  void Apply(const RemoveNode& remove);
  void Apply(const AddEdge& add);
  void Apply(const RemoveEdge& remove);
  void Apply(const ChangeEdge& change);
  void Apply(const PutDoor& put) { doors_[put.name] = put; }
  void Apply(const SetDoor& set) { doors_.at(set.name).shut = set.shut; }
  void Apply(const RemoveDoor& remove) { doors_.erase(remove.name); }

  std::vector<AreaType> area_types_;
  std::optional<GridSettings> grid_;
  std::vector<Tile> tiles_;
  std::map<uint64_t, std::optional<Point>> nodes_;
  std::vector<Line> lines_;  // Edges or links.
  std::map<std::string, PutDoor> doors_;
};

}  // namespace waypost::testing
