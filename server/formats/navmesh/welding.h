#pragma once

#include "absl/status/status.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::formats {

// Has the builder weld, if the options ask for that. Call it after a file's own joins are added.
inline absl::Status ApplyWeldOption(const v1::FileOptions& options, MeshBuilder& builder) {
  if (!options.has_weld_distance()) return absl::OkStatus();
  builder.JoinNearSides();
  return builder.SetWeldDistance(options.weld_distance());
}

}  // namespace waypost::formats
