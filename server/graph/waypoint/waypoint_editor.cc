#include "server/graph/waypoint/waypoint_editor.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"

namespace waypost {
namespace {

// Snapping looks at each recent node, and settling them takes a pass over all added nodes.
constexpr size_t kMaxRecentNodes = 256;

}  // namespace

absl::StatusOr<NodeId> WaypointEditor::Find(uint64_t id) const {
  if (const NodeId node = graph_.Find(id); node != kNoNode) return node;
  return absl::InvalidArgumentError(absl::StrCat("node ", id, " is not in the graph"));
}

WaypointEditor::Draft& WaypointEditor::DraftOf(NodeId node) {
  Draft& draft = drafts_[node];
  if (draft.patch != nullptr) return draft;
  auto patch = std::make_shared<Patch>();
  if (!graph_.IsPatched(node) && !graph_.IsAdded(node)) {
    patch->out.assign(graph_.EdgesFrom(node).begin(), graph_.EdgesFrom(node).end());
    patch->in.assign(graph_.EdgesInto(node).begin(), graph_.EdgesInto(node).end());
    graph_.patched_.Set(node / 64, graph_.patched_[node / 64] | uint64_t{1} << (node % 64));
  } else if (node < graph_.node_count()) {
    *patch = graph_.PatchOf(node);
  }
  draft.patch = patch.get();
  graph_.patches_.Set(node, std::move(patch));
  return draft;
}

absl::Status WaypointEditor::Apply(const AddNode& add) {
  if (graph_.Find(add.id) != kNoNode) {
    return absl::InvalidArgumentError(absl::StrCat("node ", add.id, " is already in the graph"));
  }
  if (add.position.has_value() != graph_.has_positions()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "node ", add.id, add.position ? " has a" : " has no", " position, unlike the others"));
  }
  RETURN_IF_ERROR(CheckPoint("position", add.position.value_or(Point())));
  RETURN_IF_ERROR(
      CheckCount("nodes", uint64_t{graph_.live_node_count_} + 1, limits_.max_nodes, "--max-nodes"));
  NodeId node = graph_.node_count_;
  if (auto& free = graph_.free_nodes_; !free.empty()) {
    node = *free.Find(free.size() - 1);
    free.Erase(free.size() - 1);
  }
  *DraftOf(node).patch = {{}, {}, false, add.id, add.position.value_or(Point())};
  graph_.node_count_ = std::max(graph_.node_count_, node + 1);
  ++graph_.live_node_count_;
  graph_.added_by_id_.Set(add.id, node);
  if (add.position) {
    graph_.recent_.Set(node, *add.position);
    graph_.bounds_.Add(*add.position);
  }
  return absl::OkStatus();
}

absl::Status WaypointEditor::Apply(const RemoveNode& remove) {
  ASSIGN_OR_RETURN(const NodeId node, Find(remove.id));
  if (graph_.live_node_count_ == 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("node ", remove.id, " is the last one; delete the graph instead"));
  }
  Patch& patch = *DraftOf(node).patch;
  while (!patch.in.empty()) Erase(patch.in.back());
  while (!patch.out.empty()) Erase({node, static_cast<EdgeId>(patch.out.size() - 1)});
  patch.removed = true;
  --graph_.live_node_count_;
  if (graph_.IsAdded(node)) {
    graph_.added_by_id_.Erase(remove.id);
    graph_.recent_.Erase(node);
    graph_.free_nodes_.Set(graph_.free_nodes_.size(), node);
  }
  return absl::OkStatus();
}

absl::Status WaypointEditor::Apply(const AddEdge& add) {
  ASSIGN_OR_RETURN(const NodeId from, Find(add.from));
  ASSIGN_OR_RETURN(const NodeId to, Find(add.to));
  const double length =
      graph_.has_positions() ? Distance(graph_.position(from), graph_.position(to)) : 1;
  std::vector<Edge> edges;
  RETURN_IF_ERROR(AppendEdges(from, to, length, add.traits, limits_.max_edges, edges));
  RETURN_IF_ERROR(
      CheckCount("edges", graph_.edge_count_ + edges.size(), limits_.max_edges, "--max-edges"));
  for (Edge& edge : edges) {
    edge.shut = graph_.doors_.IsShut(add.from, add.to);
    Insert(edge);
  }
  return absl::OkStatus();
}

absl::Status WaypointEditor::Apply(const RemoveEdge& remove) {
  ASSIGN_OR_RETURN(const auto places, ChosenEdges(remove.from, remove.to, remove.two_way));
  for (const EdgePlace place : places) Erase(place);
  return absl::OkStatus();
}

absl::Status WaypointEditor::Apply(const ChangeEdge& change) {
  ASSIGN_OR_RETURN(const auto places, ChosenEdges(change.from, change.to, change.two_way));
  if (!change.cost && !change.area && !change.needs) {
    return absl::InvalidArgumentError("it changes nothing; set cost, area or needs");
  }
  RETURN_IF_ERROR(CheckCost("cost", change.cost.value_or(0)));
  RETURN_IF_ERROR(CheckArea("area", change.area.value_or(0)));
  for (const EdgePlace place : places) {
    Edge& edge = Writable(place);
    edge.cost = change.cost.value_or(edge.cost);
    edge.area = static_cast<AreaId>(change.area.value_or(edge.area));
    edge.needs = change.needs.value_or(edge.needs);
    NoteUse(edge);
  }
  return absl::OkStatus();
}

void WaypointEditor::ScaleEdgesInto(NodeId node, double factor) {
  const std::vector<EdgePlace> places(graph_.EdgesInto(node).begin(), graph_.EdgesInto(node).end());
  for (const EdgePlace place : places) {
    if (factor == kInfinity) {
      Erase(place);
    } else if (double& cost = Writable(place).cost; cost < kMaxMagnitude) {
      cost *= factor;
    }
  }
}

// Either end may be a hub, so this reads the shorter list.
void WaypointEditor::FindEdges(NodeId from, NodeId to, std::vector<EdgePlace>& found) const {
  const std::span<const Edge> out = graph_.EdgesFrom(from);
  if (const std::span<const EdgePlace> in = graph_.EdgesInto(to); in.size() < out.size()) {
    for (const EdgePlace place : in) {
      if (place.from == from) found.push_back(place);
    }
    return;
  }
  for (EdgeId id = 0; id < out.size(); ++id) {
    if (out[id].to == to && !out[id].removed()) found.push_back({from, id});
  }
}

absl::StatusOr<std::vector<EdgePlace>> WaypointEditor::ChosenEdges(uint64_t from, uint64_t to,
                                                                   bool two_way) const {
  ASSIGN_OR_RETURN(const NodeId tail, Find(from));
  ASSIGN_OR_RETURN(const NodeId head, Find(to));
  std::vector<EdgePlace> found;
  FindEdges(tail, head, found);
  if (two_way && tail != head) FindEdges(head, tail, found);
  if (!found.empty()) return found;
  return absl::InvalidArgumentError(
      absl::StrCat("there is no edge from node ", from, " to node ", to));
}

void WaypointEditor::Insert(Edge edge) {
  Draft& draft = DraftOf(edge.from);
  std::vector<Edge>& out = draft.patch->out;
  EdgeId id = std::min(draft.first_gap, static_cast<EdgeId>(out.size()));
  while (id < out.size() && !out[id].removed()) ++id;
  out.resize(std::max(out.size(), size_t{id} + 1));
  out[id] = edge;
  draft.first_gap = id;
  DraftOf(edge.to).patch->in.push_back({edge.from, id});
  ++graph_.edge_count_;
  NoteUse(edge);
}

void WaypointEditor::Erase(EdgePlace place) {
  std::vector<EdgePlace>& in = DraftOf(graph_.edge(place).to).patch->in;
  *std::find(in.rbegin(), in.rend(), place) = in.back();
  in.pop_back();
  Draft& draft = DraftOf(place.from);
  std::vector<Edge>& out = draft.patch->out;
  out[place.edge].cost = kInfinity;
  while (!out.empty() && out.back().removed()) out.pop_back();
  draft.first_gap = std::min(draft.first_gap, place.edge);
  --graph_.edge_count_;
}

void WaypointEditor::NoteUse(const Edge& edge) {
  graph_.areas_used_[edge.area] = true;
  graph_.needs_used_ |= edge.needs | graph_.area_table().needs(edge.area);
}

absl::Status WaypointEditor::CheckPlaces(const DoorPlaces& places) const {
  if (!places.cells.empty() || !places.volumes.empty()) {
    return absl::InvalidArgumentError("a waypoint graph's door covers edges, not cells or volumes");
  }
  for (const auto& [from, to] : places.edges) {
    RETURN_IF_ERROR(Find(from).status());
    RETURN_IF_ERROR(Find(to).status());
  }
  return CheckRange("the number of the door's edges", static_cast<double>(places.edges.size()), 0,
                    kMaxDoorPlaces);
}

void WaypointEditor::ForEachPlace(const DoorPlaces& places, absl::FunctionRef<void(IdPair)> visit) {
  for (const auto& [from, to] : places.edges) visit(Doors::Place(from, to));
}

void WaypointEditor::SetShut(IdPair place, bool shut) {
  // A door outlives the nodes and edges that it covers.
  const auto edges = ChosenEdges(place.first, place.second, true);
  if (!edges.ok()) return;
  for (const EdgePlace edge : *edges) Writable(edge).shut = shut;
}

void WaypointEditor::SettleRecentNodes() {
  std::vector<NodeId> nodes;
  graph_.added_by_id_.ForEach([&](uint64_t /*id*/, NodeId node) { nodes.push_back(node); });
  std::ranges::sort(nodes);
  std::vector<Point> points;
  points.reserve(nodes.size());
  for (const NodeId node : nodes) points.push_back(graph_.position(node));
  graph_.settled_ =
      std::make_shared<const WaypointGraph::Settled>(std::move(nodes), std::move(points));
  graph_.recent_ = {};
}

WaypointGraph WaypointEditor::Finish() && {
  if (graph_.recent_.size() > kMaxRecentNodes) SettleRecentNodes();
  return std::move(graph_);
}

}  // namespace waypost
