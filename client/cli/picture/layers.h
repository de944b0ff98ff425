#pragma once

// The parts of a scene.

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/cli/picture/scene.h"
#include "client/cli/picture/sheet.h"

namespace waypost::cli {

// Each draws one kind of graph, with its doors, its links and the nodes that were expanded. A
// grid's viewport must show whole cells, at a whole number to a pixel or of pixels to each.
void AddGrid(const Scene& scene, Sheet& sheet);
void AddWaypoints(const Scene& scene, Sheet& sheet);
// `heights` are those of the floor shown.
void AddNavmesh(const Scene& scene, Span heights, Sheet& sheet);

// The query's zones, the path and its ends.
void AddRoute(const Scene& scene, Sheet& sheet);

// For each expanded node, how far through the search it came: 0 to 1, in a few steps.
absl::flat_hash_map<uint64_t, double> ExpansionOrder(const v1::PathReply& reply);
void ExplainExpansion(const v1::PathReply& reply, Sheet& sheet);

struct LinkLine {
  Spot from;
  Spot to;
  bool two_way = false;
};
void AddLinks(const std::vector<LinkLine>& links, Sheet& sheet);

// Draws doors from their shapes.
class DoorLayers {
 public:
  explicit DoorLayers(const Scene& scene);

  void AddOutline(const v1::Door& door, std::vector<Spot> outline);
  void AddLine(const v1::Door& door, Spot from, Spot to);
  // Names them too, if few are in view.
  void AddTo(Sheet& sheet) &&;

 private:
  Layer& LayerOf(const v1::Door& door, const std::vector<Spot>& shape);

  const v1::PathQuery& query_;
  Layer shut_;
  Layer open_;
  // With the bounds of each one's first shape.
  std::vector<std::pair<const v1::Door*, Region>> doors_;
};

}  // namespace waypost::cli
