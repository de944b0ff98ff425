#include "tests/cuts/model/cut_model.h"

#include <algorithm>
#include <utility>

namespace waypost::testing {

CutModel::CutModel(std::unique_ptr<ModelWorld> world, Dice& dice)
    : world_(std::move(world)), dice_(dice) {
  Reload();
  const Mesh& mesh = oracle_->ground().mesh();
  focus_ = mesh.Centre(dice_.Node(mesh.polygon_count()));
}

void CutModel::Reload() {
  oracle_ = std::make_unique<CutOracle>(world_->Load(), world_->scale().slack);
}

std::optional<ModelWorld::Update> CutModel::ChangeTiles() {
  std::optional<ModelWorld::Update> update = world_->ChangeTiles(dice_);
  if (update) Reload();
  return update;
}

Spot CutModel::AnySpot() {
  const Mesh& mesh = oracle_->ground().mesh();
  PolygonId polygon = kNoNode;
  for (int left = dice_.Chance(0.2) ? 1 : 200; left > 0 || polygon == kNoNode; --left) {
    const PolygonId other = dice_.Node(mesh.polygon_count());
    if (!oracle_->ground().CanUse(other)) continue;
    polygon = other;
    if (Distance(mesh.Centre(polygon), focus_) < 5 * world_->scale().most_solid) break;
  }
  const Mesh::Sides sides = mesh.outline(polygon);
  const SideId side = sides[dice_.Node(static_cast<NodeId>(sides.size()))];
  const Flat edge = Between(mesh.start(side).at, mesh.end(side).at, dice_.Real(0, 1));
  const Flat at = Between(mesh.Centre(polygon), edge, dice_.Real(0, 0.95));
  return {at, mesh.Height(polygon, at)};
}

SolidRef CutModel::AnySolid() {
  const double size = world_->scale().most_solid * dice_.Real(0.1, 1);
  const Spot spot = AnySpot();
  const UpAxis up = oracle_->ground().mesh().up_axis();
  return std::make_shared<ModelSolid>(RandomSolid(dice_, spot, size, dice_.Chance(0.3), up));
}

Edit CutModel::EditAtRandom() {
  const int kind = dice_.Between(0, 19);
  if (kind < 10) return AnyObstacleEdit();
  if (kind < 15) return AnyDoorEdit();
  return kind < 19 ? AnyLinkEdit() : AnyPaint();
}

Edit CutModel::AnyObstacleEdit() {
  const std::string name = AnyName(14);
  if (dice_.Chance(0.5) && obstacles_.erase(name) != 0) return RemoveObstacle{name};
  return PutObstacle{name, (obstacles_[name] = AnySolid())->shape};
}

Edit CutModel::AnyDoorEdit() {
  const std::string name = AnyName(4);
  if (doors_.contains(name) && dice_.Chance(0.7)) {
    if (dice_.Chance(0.8)) return SetDoor{name, doors_[name].shut = !doors_[name].shut};
    doors_.erase(name);
    return RemoveDoor{name};
  }
  ModelDoor& door = doors_[name] = {dice_.Chance(0.7), {}, {}};
  if (dice_.Chance(0.4)) door.links = {AnyName(4)};
  PutDoor put{name, door.shut, {.cells = {}, .edges = {}, .cut = true, .links = door.links}, true};
  for (int left = dice_.Between(1, 2); left > 0; --left) {
    put.places.shapes.push_back(door.solids.emplace_back(AnySolid())->shape);
  }
  return put;
}

Edit CutModel::AnyLinkEdit() {
  const std::string name = AnyName(4);
  if (links_.contains(name) && dice_.Chance(0.6)) {
    if (dice_.Chance(0.5)) return ChangeLink{name, dice_.Real(0, 30)};
    links_.erase(name);
    return RemoveLink{name};
  }
  const NamedLink& link = links_[name] = {{AnySpot(), AnySpot()}, dice_.Chance(0.5)};
  const Mesh& mesh = oracle_->ground().mesh();
  return AddLink{name,
                 {mesh.ToPoint(link.ends.from),
                  mesh.ToPoint(link.ends.to),
                  {link.two_way, dice_.Real(0, 30)},
                  kModelLinkSnap}};
}

Edit CutModel::AnyPaint() {
  const SolidRef solid = AnySolid();
  PaintPolygons paint{{}, {}, {}, {}, {}, solid->shape, true, true};
  if (dice_.Chance(0.3)) {
    paint.cost = dice_.Real(1, 5);
    even_ = false;
    return paint;
  }
  dice_.Chance(0.5) ? void(paint.open = false) : void(paint.needs = kSwim);
  painted_shut_.push_back(solid);
  return paint;
}

Scene CutModel::SceneFor(const Agent& agent) const {
  Scene scene{painted_shut_, {}, agent.radius};
  for (const auto& [name, solid] : obstacles_) scene.solids.push_back(solid);
  std::map<std::string, NamedLink> open = links_;
  for (const auto& [name, door] : doors_) {
    if (!door.shut || agent.ignores_doors) continue;
    scene.solids.insert(scene.solids.end(), door.solids.begin(), door.solids.end());
    for (const std::string& link : door.links) open.erase(link);
  }
  for (const auto& [name, link] : open) {
    scene.links.push_back(link.ends);
    if (link.two_way) scene.links.push_back({link.ends.to, link.ends.from});
  }
  return scene;
}

}  // namespace waypost::testing
