#include "server/api/report_proto.h"

#include <variant>

#include "server/api/field_readers.h"
#include "server/formats/messages/graph_proto.h"
#include "server/formats/messages/shape_proto.h"
#include "server/graph/navmesh/mesh.h"
#include "server/queries/options_check.h"

namespace waypost {
namespace {

v1::IndexState ToProto(IndexState state) {
  switch (state) {
    case IndexState::kBuilding:
      return v1::INDEX_STATE_BUILDING;
    case IndexState::kReady:
      return v1::INDEX_STATE_READY;
    case IndexState::kOverBudget:
      return v1::INDEX_STATE_OVER_BUDGET;
    case IndexState::kStale:
      return v1::INDEX_STATE_STALE;
  }
  return v1::INDEX_STATE_UNSPECIFIED;
}

v1::GraphChange ToProto(GraphChange change) {
  switch (change) {
    case GraphChange::kPresent:
      return v1::GRAPH_CHANGE_PRESENT;
    case GraphChange::kUploaded:
      return v1::GRAPH_CHANGE_UPLOADED;
    case GraphChange::kEdited:
      return v1::GRAPH_CHANGE_EDITED;
    case GraphChange::kForked:
      return v1::GRAPH_CHANGE_FORKED;
    case GraphChange::kDeleted:
      return v1::GRAPH_CHANGE_DELETED;
    case GraphChange::kExpired:
      return v1::GRAPH_CHANGE_EXPIRED;
  }
  return v1::GRAPH_CHANGE_UNSPECIFIED;
}

void DescribeBounds(const Box& bounds, v1::GraphInfo* out) {
  ToProto(bounds.min, out->mutable_min_position());
  ToProto(bounds.max, out->mutable_max_position());
}

// The API's row for each kind of graph: its number, and what GraphInfo says of it.
v1::GraphKind NumberOf(std::type_identity<Grid> /*kind*/) { return v1::GRAPH_KIND_GRID; }
v1::GraphKind NumberOf(std::type_identity<Navmesh> /*kind*/) { return v1::GRAPH_KIND_NAVMESH; }
v1::GraphKind NumberOf(std::type_identity<WaypointGraph> /*kind*/) {
  return v1::GRAPH_KIND_WAYPOINTS;
}

void DescribeKind(const Grid& grid, v1::GraphInfo* out) {
  out->set_node_count(grid.open_count());
  out->set_edge_count(grid.links().size());
  DescribeBounds(grid.bounds(), out);
  ToProto(grid.settings(), out->mutable_grid());
}

void DescribeKind(const Navmesh& graph, v1::GraphInfo* out) {
  const Mesh& mesh = graph.mesh();

  out->set_up_axis(mesh.up_axis() == UpAxis::kY ? v1::UP_AXIS_Y : v1::UP_AXIS_Z);
  out->set_node_count(mesh.polygon_count());
  uint64_t links = mesh.links().size();
  graph.named_links().ForEach([&links](const std::string& /*name*/, const auto& link) {
    links += link->traits.two_way ? 2 : 1;
  });
  out->set_edge_count(links);
  out->set_obstacle_count(graph.obstacles().size());
  out->set_named_link_count(graph.named_links().size());
  if (graph.tile_source() != nullptr) out->set_tile_count(mesh.content().tiles.size());
  DescribeBounds(graph.bounds(), out);
}

void DescribeKind(const WaypointGraph& graph, v1::GraphInfo* out) {
  out->set_node_count(graph.live_node_count());
  out->set_edge_count(graph.edge_count());
  if (graph.has_positions()) DescribeBounds(graph.bounds(), out);
}

}  // namespace

void ToProto(const IndexInfo& index, v1::IndexInfo* out) {
  out->set_state(ToProto(index.state));
  out->set_detail(index.detail);
  out->set_bytes(index.bytes);
  out->set_build_seconds(index.build_seconds);
}

void ToProto(const GraphInfo& info, std::string_view prefix, v1::GraphInfo* out) {
  out->set_name(info.name);
  out->set_version(info.version);
  if (info.parent.starts_with(prefix)) {
    out->set_parent(info.parent);
    out->set_parent_version(info.parent_version);
  }
  out->set_expire_after_idle_seconds(info.expire_after_idle_seconds);
  if (info.graph == nullptr) {
    out->set_unloaded(true);
    out->set_damage(info.damage);
    return;
  }
  std::visit(
      [out]<typename Kind>(const Kind& graph) {
        out->set_kind(NumberOf(std::type_identity<Kind>()));
        DescribeKind(graph, out);
        for (const AreaType& type : graph.area_table().described()) {
          ToProto(type, out->add_area_types());
        }
        out->set_graph_bytes(graph.bytes());
        out->set_door_count(graph.doors().by_name.size());
        out->set_timetable_count(graph.doors().timetables.size());
      },
      *info.graph);
  out->set_index_bytes(info.index_bytes);
  ToProto(info.index, out->mutable_index());
  for (const std::string& warning : info.warnings) out->add_warnings(warning);
  const auto& [doors, obstacles, links, painted_areas] = info.detached;
  for (const std::string& name : doors) out->mutable_detached()->add_doors(name);
  for (const std::string& name : obstacles) out->mutable_detached()->add_obstacles(name);
  for (const std::string& name : links) out->mutable_detached()->add_links(name);
  for (const Box& bounds : painted_areas)
    ToProto(bounds, out->mutable_detached()->add_painted_areas());
}

void ToProto(const GraphEvent& event, v1::GraphEvent* out) {
  out->set_name(event.name);
  out->set_version(event.version);
  out->set_change(ToProto(event.change));
}

void ToProto(const StoreStats& stats, v1::StoreStats* out) {
  out->set_kind(stats.kind);
  out->set_reachable(stats.reachable);
  out->set_lag_seconds(stats.lag_seconds);
  out->set_graphs(stats.graphs);
  out->set_loaded_graphs(stats.loaded_graphs);
  out->set_damaged_graphs(stats.damaged_graphs);
  out->set_loaded_bytes(stats.loaded_bytes);
  out->set_writes(stats.writes);
  out->set_commits(stats.commits);
  out->set_failed_writes(stats.failed_writes);
  out->set_loads(stats.loads);
  out->set_evictions(stats.evictions);
  out->set_lost_writes(stats.lost_writes);
}

void ToProto(const PlanStats& stats, v1::PlanStats* out) {
  out->set_agents(stats.agents);
  out->set_bytes(stats.bytes);
  out->set_capacity_bytes(stats.capacity_bytes);
  out->set_evictions(stats.evictions);
}

void ToProto(const CacheStats& stats, v1::CacheStats* out) {
  out->set_hits(stats.hits);
  out->set_suffix_hits(stats.suffix_hits);
  out->set_merged(stats.merged);
  out->set_misses(stats.misses);
  out->set_bytes(stats.bytes);
  out->set_capacity_bytes(stats.capacity_bytes);
}

void ToProto(const PlannerInfo& planner, v1::PlannerInfo* out) {
  static_assert(SameNumber(Guarantee::kNextMoves, v1::GUARANTEE_NEXT_MOVES));
  out->set_planner(static_cast<v1::Planner>(planner.kind));
  out->set_name(planner.name);
  out->set_title(planner.title);
  out->set_guarantee(static_cast<v1::Guarantee>(planner.guarantee));
  ForEachKind(planner.graphs, [out](auto kind) { out->add_graph_kinds(NumberOf(kind)); });
  out->set_needs_even_cost(planner.needs_even_cost);
  for (const std::string& option : OptionsTakenBy(planner)) out->add_options(option);
  out->set_serves_queries(planner.serves_queries);
  out->set_serves_plans(planner.serves_plans);
  out->set_cached(planner.cached);
}

void ToProto(const PoolStats& stats, v1::PoolStats* out) {
  out->set_workers(stats.workers);
  out->set_planners(stats.planners);
  out->set_pending(stats.pending);
  out->set_capacity(stats.capacity);
  out->set_refused(stats.refused);
}

}  // namespace waypost
