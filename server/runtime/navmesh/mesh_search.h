#pragma once

// The planners of a navmesh. These are what path_search.h asks of each kind.

#include <memory>
#include <optional>

#include "server/graph/navmesh/mesh_path.h"
#include "server/runtime/path_search.h"

namespace waypost {

std::unique_ptr<PathSearch> MakeSearchOn(const MeshView& view, const Problem& problem,
                                         const Method& method, bool partial);
Plan RefineOn(const MeshView& view, const Problem& problem, const Method& method, Plan plan,
              Scratch& scratch, uint64_t& expanded);
bool ProvesNoPathOn(const MeshView& view, const EndPoints& ends, const Method& method);

// The path, if a straight line, a small search or the index can tell it without a pause.
std::optional<Plan> FindQuickly(const MeshView& view, const Problem& problem, const Method& method,
                                Scratch& scratch, uint64_t& expanded);

// The points of a plan that has a path, as far as the goal's range.
MeshPath ShapePlan(const MeshView& view, const EndPoints& ends, const Plan& plan,
                   MeshPathOptions options = {}, std::vector<MeshLeg>* legs = nullptr);

}  // namespace waypost
