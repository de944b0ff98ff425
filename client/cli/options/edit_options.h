#pragma once

// The options of `edit` that each stand for one edit.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/options/usage.h"
#include "waypost/v1/edit.pb.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::cli {

// One option as it was typed. What it means can depend on the graph: 3,4 is a cell, or a point of a
// navmesh.
struct TypedEdit {
  std::string words;
  std::optional<v1::Edit> plain = {};  // On a grid or a waypoint graph.
  std::optional<v1::Edit> y_up = {};   // On a navmesh.
  std::optional<v1::Edit> z_up = {};
  // What to say if it means nothing on the graph. Empty if it is read alike on all.
  std::string plain_refusal = {};
  std::string mesh_refusal = {};

  bool DependsOnGraph() const { return !mesh_refusal.empty(); }
  // An error is wrong usage.
  absl::StatusOr<v1::Edit> For(const v1::GraphInfo& graph) const;
};

using EditSink = std::function<void(TypedEdit)>;

// For the cells of a grid or the polygons of a navmesh.
std::vector<Option> FloorEditOptions(const EditSink& sink);
std::vector<Option> WaypointEditOptions(const EditSink& sink);
// For the obstacles and links of a navmesh.
std::vector<Option> MeshEditOptions(const EditSink& sink);
std::vector<Option> DoorEditOptions(const EditSink& sink);

}  // namespace waypost::cli
