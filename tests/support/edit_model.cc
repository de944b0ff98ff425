#include "tests/support/edit_model.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace waypost::testing {
namespace {

uint32_t UpTo(Dice& dice, size_t last) { return dice.Node(static_cast<NodeId>(last + 1)); }

template <typename Items>
const auto& AnyOf(Dice& dice, const Items& items) {
  return *std::next(items.begin(), UpTo(dice, items.size() - 1));
}

template <typename Line, typename Choice>
bool IsChosen(const Line& line, const Choice& choice) {
  return (line.from == choice.from && line.to == choice.to) ||
         (choice.two_way && line.from == choice.to && line.to == choice.from);
}

// The polygons that the model makes are triangles.
bool IsIn(const Zone& zone, const Point& point, bool flat) {
  if (const auto* ball = std::get_if<Sphere>(&zone.region)) {
    const Point& centre = ball->centre;
    return std::hypot(point.x - centre.x, point.y - centre.y, flat ? 0 : point.z - centre.z) <=
           ball->radius;
  }
  if (const auto* box = std::get_if<Box>(&zone.region)) {
    return point.x >= box->min.x && point.x <= box->max.x && point.y >= box->min.y &&
           point.y <= box->max.y && (flat || (point.z >= box->min.z && point.z <= box->max.z));
  }
  const std::vector<Point>& corners = std::get<Polygon>(zone.region).corners;
  int on_the_left = 0;
  for (size_t i = 0; i < 3; ++i) {
    const Point& a = corners[i];
    const Point& b = corners[(i + 1) % 3];
    on_the_left += (b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x) ? 1 : 0;
  }
  return on_the_left % 3 == 0;
}

}  // namespace

EditModel::EditModel(const Graph& graph) {
  if (const auto* grid = std::get_if<Grid>(&graph)) {
    grid_ = grid->settings();
    area_types_ = grid->area_table().described();
    for (NodeId node = 0; node < grid->node_count(); ++node) {
      const Cell cell = grid->cell(node);
      tiles_.push_back({grid->open().Get(cell.x, cell.y), grid->area(node), grid->cost(node)});
    }
    for (const Edge& link : grid->links()) {
      lines_.push_back({link.from, link.to, link.cost, link.area, link.needs});
    }
    return;
  }
  const auto& waypoints = std::get<WaypointGraph>(graph);
  area_types_ = waypoints.area_table().described();
  for (NodeId node = 0; node < waypoints.node_count(); ++node) {
    nodes_[waypoints.id(node)] =
        waypoints.has_positions() ? std::optional(waypoints.position(node)) : std::nullopt;
    for (const Edge& edge : waypoints.EdgesFrom(node)) {
      lines_.push_back(
          {waypoints.id(node), waypoints.id(edge.to), edge.cost, edge.area, edge.needs});
    }
  }
}

uint64_t EditModel::AnyNode(Dice& dice) const {
  return grid_ ? UpTo(dice, tiles_.size() - 1) : AnyOf(dice, nodes_).first;
}

Point EditModel::PositionOf(uint64_t id) const {
  if (!grid_) return nodes_.at(id).value_or(Point());
  const uint64_t row = id / grid_->width;
  return {grid_->origin.x + static_cast<double>(id % grid_->width) * grid_->cell_size,
          grid_->origin.y + static_cast<double>(row) * grid_->cell_size, grid_->origin.z};
}

CellRange EditModel::AnyCells(Dice& dice) const {
  const uint32_t x = UpTo(dice, grid_->width - 1);
  const uint32_t y = UpTo(dice, grid_->height - 1);
  const uint32_t most = dice.Chance(0.9) ? 3 : 70;
  return {x, y, 1 + UpTo(dice, std::min(most, grid_->width - x) - 1),
          1 + UpTo(dice, std::min(most, grid_->height - y) - 1)};
}

Edit EditModel::AnyCellEdit(Dice& dice) const {
  const CellRange cells = AnyCells(dice);
  if (dice.Chance(0.2)) {
    PastePatch patch{cells.x, cells.y, std::vector<PastePatch::Row>(cells.height)};
    const bool retypes = dice.Chance(0.1);
    for (PastePatch::Row& row : patch.rows) {
      for (uint32_t x = 0; x < cells.width; ++x) {
        row.cells += dice.Chance(0.3) ? '#' : '.';
        if (retypes) row.areas.push_back(UpTo(dice, 2));
        if (retypes) row.costs.push_back(dice.Real(0.5, 4));
      }
    }
    return patch;
  }
  PaintCells paint{cells, {}, {}, {}};
  if (dice.Chance(0.1)) paint.area = UpTo(dice, 2);
  if (dice.Chance(0.06)) paint.cost = dice.Between(1, 4) / 2.0;
  if ((!paint.area && !paint.cost) || dice.Chance(0.3)) paint.open = dice.Chance(0.5);
  return paint;
}

Edit EditModel::AnyWaypointEdit(Dice& dice) const {
  const int kind = dice.Between(0, 9);
  if (kind == 0 && nodes_.size() > 1) return RemoveNode{AnyNode(dice)};
  if (kind <= 1) {
    // Low ids come back after they were removed.
    AddNode add{UpTo(dice, 12), {}};
    while (nodes_.contains(add.id)) add.id = 1000 + UpTo(dice, 100'000);
    if (nodes_.begin()->second) add.position = {dice.Real(0, 150), dice.Real(-20, 20), 0};
    return add;
  }
  if (kind <= 4 || lines_.empty()) {
    AddEdge add{AnyNode(dice), AnyNode(dice), {}};
    if (!lines_.empty() && dice.Chance(0.4)) {
      const Line& beside = AnyOf(dice, lines_);
      add = {beside.to, beside.from, {}};
    }
    add.traits.two_way = dice.Chance(0.5);
    if (dice.Chance(0.2)) add.traits.cost = dice.Between(0, 30);
    if (dice.Chance(0.2)) add.traits.area = UpTo(dice, 2);
    return add;
  }
  const Line& line = AnyOf(dice, lines_);
  if (kind <= 6) return RemoveEdge{line.from, line.to, dice.Chance(0.5)};
  ChangeEdge change{line.from, line.to, dice.Chance(0.5), {}, {}, {}};
  if (dice.Chance(0.2)) change.area = UpTo(dice, 2);
  if (dice.Chance(0.2)) change.needs = dice.Chance(0.5) ? kJump : 0;
  if (!change.area && !change.needs) change.cost = line.cost * dice.Between(0, 8) / 3;
  return change;
}

Edit EditModel::AnyDoorEdit(Dice& dice) const {
  const std::string name = "door " + std::to_string(dice.Between(1, 5));
  if (doors_.contains(name) && dice.Chance(0.85)) {
    if (dice.Chance(0.1)) return RemoveDoor{name};
    return SetDoor{name, dice.Chance(0.9) != doors_.at(name).shut};
  }
  PutDoor put{name, dice.Chance(0.5), {}};
  for (int left = dice.Between(1, 3); left > 0; --left) {
    if (grid_) {
      put.places.cells.push_back(AnyCells(dice));
    } else if (lines_.empty()) {
      put.places.edges.emplace_back(AnyNode(dice), AnyNode(dice));
    } else {
      const Line& line = AnyOf(dice, lines_);
      put.places.edges.emplace_back(line.from, line.to);
    }
  }
  return put;
}

std::vector<Edit> EditModel::EditAtRandom(Dice& dice) {
  std::vector<Edit> edits(dice.Chance(0.7) ? 1 : 2 + UpTo(dice, 4));
  for (Edit& edit : edits) {
    edit = dice.Chance(0.35) ? AnyDoorEdit(dice)
           : grid_           ? AnyCellEdit(dice)
                             : AnyWaypointEdit(dice);
    std::visit([this](const auto& change) { this->Apply(change); }, edit);
  }
  return edits;
}

void EditModel::Apply(const PaintCells& paint) {
  for (uint32_t y = 0; y < paint.cells.height; ++y) {
    for (uint32_t x = 0; x < paint.cells.width; ++x) {
      Tile& tile = TileAt(paint.cells.x + x, paint.cells.y + y);
      tile = {paint.open.value_or(tile.open), static_cast<AreaId>(paint.area.value_or(tile.area)),
              paint.cost.value_or(tile.cost)};
    }
  }
}

void EditModel::Apply(const PastePatch& patch) {
  for (uint32_t y = 0; y < patch.rows.size(); ++y) {
    const PastePatch::Row& row = patch.rows[y];
    for (uint32_t x = 0; x < row.cells.size(); ++x) {
      Tile& tile = TileAt(patch.x + x, patch.y + y);
      tile.open = row.cells[x] == '.';
      if (!row.areas.empty()) tile.area = static_cast<AreaId>(row.areas[x]);
      if (!row.costs.empty()) tile.cost = row.costs[x];
    }
  }
}

void EditModel::Apply(const RemoveNode& remove) {
  nodes_.erase(remove.id);
  std::erase_if(lines_,
                [&](const Line& line) { return line.from == remove.id || line.to == remove.id; });
}

void EditModel::Apply(const AddEdge& add) {
  const double length =
      nodes_.at(add.from) ? Distance(PositionOf(add.from), PositionOf(add.to)) : 1;
  const double cost = add.traits.cost.value_or(length);
  lines_.push_back({add.from, add.to, cost, add.traits.area, add.traits.needs});
  if (add.traits.two_way)
    lines_.push_back({add.to, add.from, cost, add.traits.area, add.traits.needs});
}

void EditModel::Apply(const RemoveEdge& remove) {
  std::erase_if(lines_, [&](const Line& line) { return IsChosen(line, remove); });
}

void EditModel::Apply(const ChangeEdge& change) {
  for (Line& line : lines_) {
    if (!IsChosen(line, change)) continue;
    line = {line.from, line.to, change.cost.value_or(line.cost), change.area.value_or(line.area),
            change.needs.value_or(line.needs)};
  }
}

EditModel::Circumstances EditModel::RandomCircumstances(Dice& dice) const {
  Circumstances circumstances;
  circumstances.ignores_doors = dice.Chance(0.1);
  if (!doors_.empty() && dice.Chance(0.1)) circumstances.open_doors = {AnyOf(dice, doors_).first};
  if (!grid_ && !nodes_.begin()->second) return circumstances;
  for (int left = dice.Chance(0.15) ? dice.Between(1, 3) : 0; left > 0; --left) {
    const Point middle = PositionOf(AnyNode(dice));
    const auto near = [&](double low, double high) {
      return Point{middle.x + dice.Real(low, high), middle.y + dice.Real(low, high),
                   middle.z + dice.Real(low, high)};
    };
    const Zone choices[] = {{Sphere{near(-2, 2), dice.Real(0, 6)}, {}},
                            {Box{near(-5, 0), near(0, 5)}, {}},
                            {Polygon{{near(-9, 9), near(-9, 9), near(-9, 9)}}, {}}};
    circumstances.zones.push_back(choices[dice.Between(0, 2)]);
    if (dice.Chance(0.5)) circumstances.zones.back().factor = dice.Real(1, 9);
  }
  return circumstances;
}

bool EditModel::IsShut(uint64_t from, uint64_t to, const Circumstances& circumstances) const {
  if (circumstances.ignores_doors) return false;
  for (const auto& [name, door] : doors_) {
    if (!door.shut || std::ranges::count(circumstances.open_doors, name) > 0) continue;
    for (const auto& [a, b] : door.places.edges) {
      if ((a == from && b == to) || (a == to && b == from)) return true;
    }
    for (const CellRange& cells : door.places.cells) {
      if (to % grid_->width - cells.x < cells.width && to / grid_->width - cells.y < cells.height) {
        return true;
      }
    }
  }
  return false;
}

double EditModel::ZoneFactor(uint64_t id, const Circumstances& circumstances) const {
  double factor = 1;
  for (const Zone& zone : circumstances.zones) {
    if (IsIn(zone, PositionOf(id), grid_.has_value())) factor *= zone.factor.value_or(kInfinity);
  }
  return factor;
}

Graph EditModel::BuildGrid(const Circumstances& circumstances) const {
  GridBuilder builder = GridBuilder::Create(*grid_).value();
  for (const AreaType& type : area_types_) Require(builder.AddAreaType(type));
  const auto cell_of = [&](uint64_t id) {
    return Cell{static_cast<int>(id % grid_->width), static_cast<int>(id / grid_->width)};
  };
  for (uint64_t id = 0; id < tiles_.size(); ++id) {
    const double factor = ZoneFactor(id, circumstances);
    builder.SetArea(cell_of(id), tiles_[id].area);
    if (!tiles_[id].open || factor == kInfinity || IsShut(id, id, circumstances)) {
      builder.Block(cell_of(id));
    } else {
      Require(builder.SetCost(cell_of(id), tiles_[id].cost * factor));
    }
  }
  for (const Line& link : lines_) {
    Require(builder.AddLink(cell_of(link.from), cell_of(link.to),
                            {false, link.cost, {}, link.area, link.needs}));
  }
  return std::move(builder).Build();
}

Graph EditModel::Build(const Circumstances& circumstances) const {
  if (grid_) return BuildGrid(circumstances);
  WaypointGraphBuilder builder;
  for (const AreaType& type : area_types_) Require(builder.AddAreaType(type));
  for (const auto& [id, position] : nodes_) Require(builder.AddNode(id, position));
  for (const Line& edge : lines_) {
    const double factor = ZoneFactor(edge.to, circumstances);
    if (factor == kInfinity || IsShut(edge.from, edge.to, circumstances)) continue;
    Require(builder.AddEdge(edge.from, edge.to,
                            {false, edge.cost * factor, {}, edge.area, edge.needs}));
  }
  return std::move(builder).Build().value();
}

}  // namespace waypost::testing
