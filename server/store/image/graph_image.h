#pragma once

// Graphs as stored bytes. An image is a whole graph, and a difference takes one version to a later
// one. Both hold states, not the edits that led to them, so reading does not depend on what an edit
// means in this release. These layouts are part of the stored format and must not change.

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/graph/graph.h"
#include "server/graph/limits.h"

namespace waypost::store {

std::string ImageOf(const Graph& graph);
// What a store has taken must load, whatever the limits have become since.
inline constexpr GraphLimits kNoLimits{kMaxElements, kMaxElements, kMaxElements};
// Fails with DATA_LOSS, or with RESOURCE_EXHAUSTED past `limits`.
absl::StatusOr<Graph> ReadImage(std::string_view image, const GraphLimits& limits);
// The image as this release writes it, or nothing if its layout is still in use. Differences from
// the old image apply to the new. Fails as ReadImage does.
absl::StatusOr<std::optional<std::string>> UpgradeImage(std::string_view image,
                                                        const GraphLimits& limits);

// `after` is `before` with edits. The time follows what they do not share.
std::string DifferenceOf(const Graph& before, const Graph& after);
// The graph goes on sharing what does not change. After DATA_LOSS it is to be dropped.
absl::Status ApplyDifference(std::string_view difference, Graph& graph);

// An update of tiles takes any version of a navmesh to `after`, which then shares nothing with it.
std::string UpdateImageOf(const TileUpdate& update, const Graph& after);
struct LayerGraph {
  Graph graph;
  bool updated = false;
};
// Reads a difference or an update. Fails as ReadImage does.
absl::StatusOr<LayerGraph> ApplyLayer(std::string_view layer, const Graph& below,
                                      const GraphLimits& limits);

}  // namespace waypost::store
