#pragma once

#include <vector>

#include "absl/container/inlined_vector.h"
#include "server/graph/navmesh/patches/patched_mesh.h"
#include "server/search/spatial/random_numbers.h"

namespace waypost {

// Draws places evenly from the parts of some polygons that are in a rectangle, as seen from above.
class PolygonSampler {
 public:
  // The mesh must outlive it.
  PolygonSampler(const PatchedMesh& mesh, Flat centre, Flat half_size)
      : mesh_(mesh), centre_(centre), half_size_(half_size) {}

  void Add(PolygonId polygon);
  bool empty() const { return parts_.empty(); }
  // The place is relative to the centre.
  MeshPlace Draw(RandomNumbers& random) const;

 private:
  struct Part {
    PolygonId polygon;
    double area_so_far;  // Doubled, and with its own.
  };

  absl::InlinedVector<Flat, 16> InRectangle(PolygonId polygon) const;

  const PatchedMesh& mesh_;
  Flat centre_;
  Flat half_size_;
  std::vector<Part> parts_;
};

}  // namespace waypost
