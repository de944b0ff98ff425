#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/cli/picture/geometry.h"
#include "client/cli/picture/picture.h"
#include "waypost/v1/graph.pb.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

struct SceneOptions {
  // The most pixels along the map's longer side; 0 chooses.
  int size = 0;
  // The part of the ground plane to show; by default all of the graph.
  std::optional<Region> view;
  // Shows what is round the path and the expanded nodes instead.
  bool view_path = false;
  // The heights to show; the rest is faint. Not for grids.
  std::optional<Span> floor;
  // Swaps the top and the bottom.
  bool flip = false;
};

// What to draw. Without a path, `query` and `reply` are empty.
struct Scene {
  const v1::Graph& graph;
  const v1::PathQuery& query;
  const v1::PathReply& reply;
  SceneOptions options = {};
  GroundPlane plane = GroundPlane(graph);

  bool OnFloor(Span heights) const { return !options.floor || options.floor->Meets(heights); }
  template <typename Position>
  bool OnFloor(const Position& one, const Position& other) const {
    const double first = plane.Height(one);
    const double second = plane.Height(other);
    return OnFloor({std::min(first, second), std::max(first, second)});
  }
};

// A map of the scene from above. Fails if the graph has no positions, or the options show none.
absl::StatusOr<Picture> DrawScene(const Scene& scene, const std::string& title,
                                  const std::string& caption);

}  // namespace waypost::cli
