#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/graph/waypoint/waypoint_editor.h"
#include "server/store/image/kinds.h"
#include "server/store/image/parts.h"

namespace waypost {
namespace {

// In its place format 1 had 1 for a navmesh.
constexpr uint64_t kLabelsFollow = 2;

uint64_t CountLive(std::span<const Edge> edges) {
  return edges.size() - static_cast<uint64_t>(std::ranges::count_if(edges, &Edge::removed));
}

}  // namespace

void WaypointImage::Write(const WaypointGraph& graph, store::ByteWriter& out) {
  const WaypointGraph::Base& base = *graph.base_;
  store::WriteAreaTable(base.area_table, out);
  out.Flag(graph.has_positions());
  out.Number(base.ids.size());
  uint64_t id = 0;
  for (NodeId node = 0; node < graph.base_count_; ++node) {
    out.Near(base.ids[node], std::exchange(id, base.ids[node]));
    if (graph.has_positions()) out.Position(graph.position(node));
  }
  for (NodeId node = 0; node < graph.base_count_; ++node) {
    out.Number(base.EdgesFrom(node).size());
    for (const Edge& edge : base.EdgesFrom(node)) store::WriteEdge(edge, out);
  }
  const bool labelled = base.names != nullptr || base.y_down;
  out.Number(labelled ? kLabelsFollow : 0);
  if (labelled) {
    out.Flag(base.y_down);
    for (const uint64_t each : base.ids) out.Text(base.names ? base.names->Of(each) : "");
  }
  WaypointGraph unedited;
  unedited.node_count_ = graph.base_count_;
  WriteDifference(unedited, graph, out);
}

absl::StatusOr<WaypointGraph> WaypointImage::Read(store::ByteReader& in,
                                                  const GraphLimits& limits) {
  WaypointGraphBuilder builder({kMaxElements, kMaxElements, kMaxElements});
  builder.base_.area_table = store::ReadAreaTable(in);
  const bool has_positions = in.Flag();
  const auto count = static_cast<NodeId>(in.Count());
  uint64_t id = 0;
  for (NodeId node = 0; node < count && in.ok(); ++node) {
    id = in.Near(id);
    in.Require(
        builder.AddNode(id, has_positions ? std::optional(in.Position()) : std::nullopt).ok());
  }
  for (NodeId node = 0; node < count && in.ok(); ++node) {
    for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
      in.Require(!builder.base_.edges.emplace_back(store::ReadEdge(node, count, in)).removed());
    }
  }
  if (const uint64_t more = in.Number(); more != 0 && in.Require(more == kLabelsFollow)) {
    builder.base_.y_down = in.Flag();
    for (const uint64_t each : builder.base_.ids) {
      const std::string_view name = in.Text();
      if (name.empty()) continue;
      const absl::StatusOr<uint64_t> named = builder.Name(name);
      in.Require(named.ok() && *named == each);
    }
  }
  if (!in.ok()) return store::InvalidImage();
  absl::StatusOr<WaypointGraph> graph = std::move(builder).Build();
  if (!graph.ok()) return store::InvalidImage();
  ReadDifference(in, *graph);
  if (!in.ok()) return store::InvalidImage();
  RETURN_IF_ERROR(CheckCount("nodes", graph->live_node_count(), limits.max_nodes, "--max-nodes"));
  RETURN_IF_ERROR(CheckCount("edges", graph->edge_count(), limits.max_edges, "--max-edges"));
  return graph;
}

void WaypointImage::WritePatch(NodeId node, const WaypointGraph& graph, store::ByteWriter& out) {
  const Patch& patch = graph.PatchOf(node);
  out.Flag(patch.removed);
  if (graph.IsAdded(node)) {
    out.Number(patch.id);
    out.Position(patch.position);
  }
  out.Number(patch.out.size());
  for (const Edge& edge : patch.out) store::WriteEdge(edge, out);
  out.Number(patch.in.size());
  for (const EdgePlace place : patch.in) {
    out.Near(place.from, node);
    out.Number(place.edge);
  }
}

WaypointImage::Patch WaypointImage::ReadPatch(NodeId node, const WaypointGraph& graph,
                                              store::ByteReader& in) {
  Patch patch;
  patch.removed = in.Flag();
  if (graph.IsAdded(node)) {
    patch.id = in.Number();
    patch.position = in.Position();
  }
  patch.out.resize(in.Count());
  for (Edge& edge : patch.out) edge = store::ReadEdge(node, graph.node_count_, in);
  patch.in.resize(in.Count());
  for (EdgePlace& place : patch.in) place = {in.NearBelow(node, graph.node_count_), in.Below()};
  return patch;
}

void WaypointImage::WriteDifference(const WaypointGraph& before, const WaypointGraph& after,
                                    store::ByteWriter& out) {
  const std::vector<NodeId> nodes = store::ChangedKeys(before.patches_, after.patches_);
  out.Number(after.node_count_ - before.node_count_);
  out.Number(nodes.size());
  NodeId next = 0;
  for (const NodeId node : nodes) {
    out.Number(node - std::exchange(next, node + 1));
    WritePatch(node, after, out);
  }
  // The stack of free numbers: how much of it stays, and then the rest.
  const std::vector<size_t> changed = store::ChangedKeys(before.free_nodes_, after.free_nodes_);
  const size_t kept = changed.empty() ? after.free_nodes_.size() : changed.front();
  out.Number(kept);
  out.Number(after.free_nodes_.size() - kept);
  for (size_t i = kept; i < after.free_nodes_.size(); ++i) out.Number(*after.free_nodes_.Find(i));
  store::WriteDoorDifference(before.doors_, after.doors_, out);
  store::WriteUses(after.areas_used_, after.needs_used_, out);
  if (after.has_positions()) {
    out.Position(after.bounds_.min);
    out.Position(after.bounds_.max);
  }
}

void WaypointImage::Install(NodeId node, Patch patch, const WaypointGraph& before,
                            WaypointGraph& graph) {
  const bool lived = node < before.node_count_ && before.exists(node);
  if (lived) {
    --graph.live_node_count_;
    graph.edge_count_ -= CountLive(before.EdgesFrom(node));
  }
  if (!patch.removed) ++graph.live_node_count_;
  graph.edge_count_ += CountLive(patch.out);

  if (graph.IsAdded(node)) {
    // The old id may already have moved to an earlier node.
    const NodeId* holder = lived ? graph.added_by_id_.Find(before.id(node)) : nullptr;
    if (holder != nullptr && *holder == node) graph.added_by_id_.Erase(before.id(node));
    if (patch.removed) {
      graph.recent_.Erase(node);
    } else {
      graph.added_by_id_.Set(patch.id, node);
      if (graph.has_positions() && !(lived && before.position(node) == patch.position)) {
        graph.recent_.Set(node, patch.position);
      }
    }
  } else {
    graph.patched_.Set(node / 64, graph.patched_[node / 64] | uint64_t{1} << (node % 64));
  }
  graph.patches_.Set(node, std::make_shared<const Patch>(std::move(patch)));
}

bool WaypointImage::IsSound(NodeId node, const WaypointGraph& before, const WaypointGraph& graph) {
  const auto leads_to = [&](EdgePlace place, NodeId to) {
    return place.edge < graph.EdgesFrom(place.from).size() && graph.edge(place).to == to &&
           !graph.edge(place).removed();
  };
  if (!std::ranges::all_of(graph.EdgesInto(node),
                           [&](EdgePlace in) { return leads_to(in, node); })) {
    return false;
  }
  if (node >= before.node_count_) return true;
  const std::span<const Edge> old = before.EdgesFrom(node);
  for (EdgeId id = 0; id < old.size(); ++id) {
    const NodeId to = old[id].to;
    if (old[id].removed() || leads_to({node, id}, to)) continue;
    const bool retouched =
        graph.IsPatched(to) && (!before.IsPatched(to) || &before.PatchOf(to) != &graph.PatchOf(to));
    if (!retouched) return false;
  }
  return true;
}

void WaypointImage::ReadDifference(store::ByteReader& in, WaypointGraph& graph) {
  const WaypointGraph before = graph;
  NodeId unseen = in.Below(kMaxElements - graph.node_count_ + 1);
  graph.node_count_ += unseen;
  std::vector<NodeId> nodes(in.Count());
  NodeId next = 0;
  for (NodeId& node : nodes) {
    node = next + in.Below(graph.node_count_ - next);
    next = node + 1;
    Patch patch = ReadPatch(node, graph, in);
    if (!in.ok()) return;
    if (node >= before.node_count_) --unseen;
    Install(node, std::move(patch), before, graph);
  }
  const auto sound = [&](NodeId node) { return IsSound(node, before, graph); };
  if (!in.Require(in.ok() && unseen == 0 && std::ranges::all_of(nodes, sound))) return;

  auto& free = graph.free_nodes_;
  for (const auto kept = in.Below<size_t>(free.size() + 1); free.size() > kept;) {
    free.Erase(free.size() - 1);
  }
  for (size_t left = in.Count(); left > 0; --left) {
    const NodeId node = in.Below(graph.node_count_);
    if (!in.Require(graph.IsAdded(node) && !graph.exists(node))) return;
    free.Set(free.size(), node);
  }
  store::ReadDoorDifference(
      in, [](const DoorPlaces& places) { return places.cells.empty(); },
      [](IdPair /*place*/) { return true; }, graph.doors_);
  store::ReadUses(in, graph.areas_used_, graph.needs_used_);
  if (graph.has_positions()) graph.bounds_ = {in.Position(), in.Position()};
  graph = WaypointEditor(std::move(graph), {}).Finish();
}

}  // namespace waypost
