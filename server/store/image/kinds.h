#pragma once

// The stored layout of each kind of graph. An image is what no edit changes, and then a difference
// from the graph that has nothing else. Readers report faults through their ByteReader.

#include <memory>
#include <optional>

#include "server/graph/graph.h"
#include "server/store/bytes.h"

namespace waypost {

class GridImage {
 public:
  static void Write(const Grid& grid, store::ByteWriter& out);
  // Looks ahead, since a few bytes can stand for a huge grid.
  static uint64_t CountCells(store::ByteReader in) { return uint64_t{in.Below()} * in.Below(); }
  static std::optional<Grid> Read(store::ByteReader& in);
  static void WriteDifference(const Grid& before, const Grid& after, store::ByteWriter& out);
  static void ReadDifference(store::ByteReader& in, Grid& grid);
};

class WaypointImage {
 public:
  static void Write(const WaypointGraph& graph, store::ByteWriter& out);
  static std::optional<WaypointGraph> Read(store::ByteReader& in);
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
  static void Write(const Mesh& mesh, store::ByteWriter& out);
  static std::shared_ptr<const Mesh> Read(store::ByteReader& in);
  // Whether the graph has the nodes and edges that its mesh speaks of.
  static bool Fits(const WaypointGraph& graph);
};

}  // namespace waypost
