#pragma once

#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/graph/navmesh/navmesh.h"

namespace waypost {

// Puts obstacles, links, paint and the cuts of doors on a navmesh, and takes them off. It checks
// nothing, so that edits, the store and updates of tiles can share it. Each shape makes a Solid.
class MeshPlacer {
 public:
  // The navmesh must outlive it, and is not to be searched until Settle.
  explicit MeshPlacer(Navmesh& graph) : graph_(graph), mesh_(graph.mesh()), cuts_(graph.cuts_) {}

  void SetState(PolygonId polygon, const PolygonState& state);
  // With null, each of these removes the one that it names. Those that cut give the number of
  // polygons that they reach.
  size_t SetObstacle(const std::string& name, std::shared_ptr<const Shape> shape);
  void SetLink(const std::string& name, std::shared_ptr<const MeshLink> link);
  // A new one has the highest number. It leaves the states of whole polygons alone.
  size_t SetPaint(uint64_t number, std::shared_ptr<const Paint> paint);
  // Adds a paint after all others, in place of one that it hides.
  size_t AddPaint(std::shared_ptr<const Paint> paint);
  // Forgets the oldest paint, unless that cuts. Its polygons keep their states.
  bool ForgetOldestPaint();
  // For a door that has been shut or opened: all that it covers but whole polygons.
  size_t CoverWithDoor(const std::string& name, const DoorPlaces& places, bool shut);
  // An infinite factor blocks.
  void CutZone(const Shape& shape, double factor);
  void ScaleCost(PolygonId polygon, double factor);

  // Fails with RESOURCE_EXHAUSTED if a polygon has too many cuts.
  absl::Status Settle();

 private:
  size_t AddCut(const Shape& shape, const Cut& cut);
  void RemoveCut(const Shape& shape, const Cut::Key& key);
  void PlaceLink(const std::string& name);

  Navmesh& graph_;
  const Mesh& mesh_;
  MeshCuts::Editor cuts_;
  uint64_t zones_ = 0;
};

}  // namespace waypost
