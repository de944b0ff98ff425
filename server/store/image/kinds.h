#pragma once

// The stored layout of each kind of graph. An image is what no edit changes, and then a difference
// from the graph that has nothing else. Readers report faults through their ByteReader, and what
// they give counts only while that is ok(). Read fails with RESOURCE_EXHAUSTED past the limits.

#include "absl/status/statusor.h"
#include "server/graph/graph.h"
#include "server/graph/limits.h"
#include "server/store/bytes.h"

namespace waypost {

class GridImage {
 public:
  static void Write(const Grid& grid, store::ByteWriter& out);
  static absl::StatusOr<Grid> Read(store::ByteReader& in, const GraphLimits& limits);
  static void WriteDifference(const Grid& before, const Grid& after, store::ByteWriter& out);
  static void ReadDifference(store::ByteReader& in, Grid& grid);
};

class WaypointImage {
 public:
  static void Write(const WaypointGraph& graph, store::ByteWriter& out);
  static absl::StatusOr<WaypointGraph> Read(store::ByteReader& in, const GraphLimits& limits);
  static void WriteDifference(const WaypointGraph& before, const WaypointGraph& after,
                              store::ByteWriter& out);
  static void ReadDifference(store::ByteReader& in, WaypointGraph& graph);

 private:
  using Patch = WaypointGraph::Patch;

  static void WritePatch(NodeId node, const WaypointGraph& graph, store::ByteWriter& out);
  static Patch ReadPatch(NodeId node, const WaypointGraph& graph, store::ByteReader& in);
  static void Install(NodeId node, Patch patch, const WaypointGraph& before, WaypointGraph& graph);
  // Whether the node's lists of edges agree with those of its old and new neighbours.
  static bool IsSound(NodeId node, const WaypointGraph& before, const WaypointGraph& graph);
};

class MeshImage {
 public:
  static void Write(const Navmesh& navmesh, store::ByteWriter& out);
  static absl::StatusOr<Navmesh> Read(store::ByteReader& in, const GraphLimits& limits);
  static void WriteDifference(const Navmesh& before, const Navmesh& after, store::ByteWriter& out);
  // Takes a difference of format 1 too.
  static void ReadDifference(store::ByteReader& in, Navmesh& navmesh);
  // `after` is what the update has made, with its edits.
  static void WriteUpdate(const TileUpdate& update, const Navmesh& after, store::ByteWriter& out);
  // Reads nothing, and gives nothing, unless an update comes next.
  static std::optional<absl::StatusOr<Navmesh>> ReadUpdate(store::ByteReader& in,
                                                           const Navmesh& before,
                                                           const GraphLimits& limits);
};

}  // namespace waypost
