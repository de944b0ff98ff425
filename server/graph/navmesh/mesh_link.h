#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/edge.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

// The fields mean what those of the same name in proto/waypost/v1/navmesh.proto mean.
struct MeshLink {
  Point from;
  Point to;
  EdgeTraits traits = {};
  std::optional<double> snap_distance = {};

  bool operator==(const MeshLink&) const = default;
};

// Fails with INVALID_ARGUMENT, naming the field.
absl::Status CheckMeshLink(const MeshLink& link);

// How far from new ground the end of a link may be, and still be on it.
double UsualLinkReach(const Mesh& mesh);

// Gives each way of a link that has been checked, or none if an end is too far from the mesh.
std::vector<Mesh::Link> PlaceMeshLink(const Mesh& mesh, const MeshLink& link);

}  // namespace waypost
