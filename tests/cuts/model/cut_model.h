#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "server/graph/edit.h"
#include "tests/cuts/model/model_world.h"

namespace waypost::testing {

// The edits of a navmesh as plain lists. It follows them by their documented meaning.
class CutModel {
 public:
  // The dice must outlive it.
  CutModel(std::unique_ptr<ModelWorld> world, Dice& dice);

  const ModelWorld& world() const { return *world_; }
  CutOracle& oracle() { return *oracle_; }
  // No ground has been given a cost.
  bool even() const { return even_; }

  // Makes up a valid edit, and follows it.
  Edit EditAtRandom();
  std::optional<ModelWorld::Update> ChangeTiles();

  // On the uploaded mesh, and mostly in one part of it, so that cuts overlap and paths meet them.
  Spot AnySpot();
  SolidRef AnySolid();
  Scene SceneFor(const Agent& agent) const;

 private:
  struct ModelDoor {
    bool shut = false;
    std::vector<SolidRef> solids;
    std::vector<std::string> links;
  };
  struct NamedLink {
    ModelLink ends;
    bool two_way = false;
  };

  void Reload();
  std::string AnyName(int count) { return std::to_string(dice_.Between(1, count)); }
  Edit AnyObstacleEdit();
  Edit AnyDoorEdit();
  Edit AnyLinkEdit();
  Edit AnyPaint();

  std::unique_ptr<ModelWorld> world_;
  Dice& dice_;
  std::unique_ptr<CutOracle> oracle_;
  Flat focus_;
  std::map<std::string, SolidRef> obstacles_;
  std::map<std::string, ModelDoor> doors_;
  std::map<std::string, NamedLink> links_;
  std::vector<SolidRef> painted_shut_;
  bool even_ = true;
};

}  // namespace waypost::testing
