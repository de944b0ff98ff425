#pragma once

#include <vector>

#include "server/graph/navmesh/mesh_view.h"
#include "server/graph/route.h"
#include "server/search/spatial/threats.h"

namespace waypost {

// A link, or a straight walk inside the polygon where the leg before it ended.
struct EscapeLeg {
  MeshPoint end;
  // The side of `end.polygon` that the walk enters it by, if it does.
  SideId side = kNoSide;
  uint32_t link = kNoEdge;
};

// Legs across a navmesh that keep clear of threats. The first is only the start.
class EscapeRoute {
 public:
  EscapeRoute(const MeshView& view, const Threats& threats, std::vector<EscapeLeg> legs);

  std::vector<EscapeLeg>& legs() { return legs_; }

  // Of the first `count` legs.
  double Cost(size_t count) const;
  // Slides the crossings that follow leg `from` along their sides into a line, as far ahead as that
  // is no dearer and keeps clear. Gives the leg to go on from. String pulling would heed neither
  // the threats nor the cost of the ground.
  size_t Straighten(size_t from);
  // Where the route turns, or its ground changes.
  std::vector<PathPoint> Points() const;

 private:
  double LegCost(const EscapeLeg& before, const EscapeLeg& leg) const;
  bool TryLine(size_t from, size_t to);

  const MeshView& view_;
  const PatchedMesh& mesh_;
  const Threats& threats_;
  std::vector<EscapeLeg> legs_;
};

}  // namespace waypost
