#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "server/formats/graph_files.h"
#include "tests/cuts/model/cut_oracle.h"

namespace waypost::testing {

// The ground of a model test, which knows nothing of edits.
class ModelWorld {
 public:
  struct Update {
    std::vector<GraphFile> files;
    v1::TileUpdate header;
  };
  struct Scale {
    double most_radius = 0;
    double most_solid = 0;
    // As in CutOracle.
    double slack = 0;
  };

  virtual ~ModelWorld() = default;

  virtual Scale scale() const = 0;
  // As a whole upload of its present tiles.
  virtual Navmesh Load() const = 0;
  // Adds, replaces or removes a few tiles. Gives nothing if it has none.
  virtual std::optional<Update> ChangeTiles(Dice& dice) = 0;
  // False where it cannot tell.
  virtual bool HasWay(CutOracle& oracle, const Scene& scene, const Spot& from,
                      const Spot& to) const = 0;
};

// Random walls on a level floor: either at any angle and in polygons of many sizes, or in tiles.
std::unique_ptr<ModelWorld> RandomFloor(Dice& dice);
// A generated landscape, whose tiles change places with those of another.
std::unique_ptr<ModelWorld> RandomHills(Dice& dice);

}  // namespace waypost::testing
