#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "server/graph/navmesh/patches/patched_mesh.h"

namespace waypost {

// Tells a search which sides lead into dead ends that hold none of its goals.
class DeadEndFilter {
 public:
  // With more goals than this, looking up their ways takes longer than it saves.
  static constexpr size_t kMostGoals = 8;

  void Clear() { kept_open_.clear(); }
  void KeepOpen(const PatchedMesh& mesh, PolygonId goal) {
    const Mesh& uploaded = mesh.uploaded();
    PolygonId polygon = mesh.origin(goal);
    for (SideId way = 0; (way = uploaded.WayIntoDeadEnd(polygon)) != kNoSide;
         polygon = uploaded.side(way).polygon) {
      kept_open_.push_back(way);
    }
  }
  [[gnu::always_inline]] bool Skips(const PatchedMesh& mesh, SideId side) const {
    return mesh.LeadsToDeadEnd(side) &&
           (kept_open_.empty() ||
            std::ranges::find(kept_open_, mesh.UploadedSide(side)) == kept_open_.end());
  }

 private:
  std::vector<SideId> kept_open_;
};

}  // namespace waypost
