#pragma once

// What becomes of a graph's edits when what is under them changes. The fields mean what those of
// the same name in proto/waypost/v1/graph_service.proto mean.

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/edit.h"
#include "server/graph/navmesh/tiles/tile_source.h"

namespace waypost {

// Each list is in order.
struct Detached {
  std::vector<std::string> doors;
  std::vector<std::string> obstacles;
  std::vector<std::string> links;
  std::vector<Box> painted_areas;
};

// An update of tiles, as an upload asks for it.
struct GraphUpdate {
  TileUpdate tiles;
  // They come after those that are carried over.
  std::vector<Edit> edits = {};
  // If set, the tiles were baked with this geometry round them, and do not fit any other.
  std::shared_ptr<const TileSource> baked_into = nullptr;
};

// Gives `graph` with the update's tiles and all its edits. Fails with FAILED_PRECONDITION if it has
// no tiles, with INVALID_ARGUMENT if these do not fit, and with ABORTED if they were baked into
// other geometry than it has now.
absl::StatusOr<Graph> UpdateTiles(const Graph& graph, const GraphUpdate& update,
                                  const GraphLimits& limits);

// Gives `parent` with the edits that led from `forked` to `instance`. Where both have changed one
// door, obstacle or link, the instance's stands. Fails with FAILED_PRECONDITION unless all are
// navmeshes.
absl::StatusOr<Graph> Rebase(const Graph& instance, const Graph& forked, const Graph& parent,
                             const GraphLimits& limits);

Detached FindDetached(const Graph& graph);

// For people: the edits of `old` that its replacement lacks, and those of `edits` that look like
// mistakes on `graph`. Each is empty if there is nothing to say.
std::vector<std::string> DescribeDropped(const Graph& old, const Graph& replacement);
std::vector<std::string> DescribeDoubtfulEdits(const Graph& graph, std::span<const Edit> edits);

}  // namespace waypost
