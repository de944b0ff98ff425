#pragma once

#include <vector>

#include "server/graph/agent.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// A navmesh as a plain list of flat faces, which answers questions by trying them all. It shares no
// code with Mesh. Faces meet where they have two corners in common.
struct FaceList {
  struct Face {
    std::vector<Spot> corners;  // Anticlockwise.
    PolygonTraits traits;
  };
  struct Link {
    MeshPoint from;
    MeshPoint to;
    double cost = 0;
    Abilities needs = 0;
  };
  struct Walk {
    // How much of the line can be walked, from 0 to 1.
    double share = 0;
    // Of the faces where all of it can end.
    std::vector<double> end_heights;
  };

  // Squares and triangles with holes, water and one-way links: an apron that leads to two floors,
  // one above the other.
  static FaceList Random(Dice& dice);
  void AddRectangle(Flat min, Flat max, double height);
  Navmesh Build() const;

  bool Usable(NodeId face) const;
  double Height(NodeId face, Flat at) const;
  // The face's place that is nearest as seen from above.
  Spot Closest(NodeId face, Flat at) const;
  bool Holds(NodeId face, const Point& point) const;
  Spot Inside(NodeId face, Dice& dice) const;
  // The faces that can be reached by sides and links within `range` of `from`, seen from above.
  std::vector<bool> Reachable(const MeshPoint& from, double range = kInfinity) const;
  Walk WalkStraight(const MeshPoint& from, Flat to) const;

  UpAxis up = UpAxis::kZ;
  std::vector<Face> faces;
  std::vector<Link> links;
  Abilities abilities = 0;
};

}  // namespace waypost::testing
