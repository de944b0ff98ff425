#include "client/cli/output/reply_text.h"

#include <algorithm>
#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "client/cli/planners.h"

namespace waypost::cli {
namespace {

constexpr char kOffGraphHint[] =
    "; the agent cannot stand there or it is outside the graph, and --snap looks further";

std::string DescribeOutcome(const v1::PathReply& reply, bool bounded) {
  std::string word = EnumWord(reply.outcome());
  switch (reply.outcome()) {
    case v1::OUTCOME_PARTIAL:
      if (reply.partial_reason() == v1::OUTCOME_FOUND) return word + " (the first leg of a route)";
      return absl::StrCat(word, " (", EnumWord(reply.partial_reason()), ")");
    case v1::OUTCOME_UNREACHABLE:
      if (bounded) return word;
      return word + "; --partial shows how near the agent can get";
    case v1::OUTCOME_BUDGET_EXHAUSTED:
      return word + "; a path may lie beyond --max-cost, --max-expansions or --max-held-nodes";
    case v1::OUTCOME_START_OFF_GRAPH:
    case v1::OUTCOME_GOAL_OFF_GRAPH:
      return word + kOffGraphHint;
    default:
      return word;
  }
}

std::string DescribeCost(const v1::PathReply& reply) {
  std::string text = FormatNumber(reply.cost());
  if (reply.optimal()) {
    text += ", optimal";
  } else if (reply.bound() > 0) {
    absl::StrAppend(&text, ", at most ", FormatNumber(reply.bound()), " times the cheapest");
  }
  return text;
}

std::string DescribeSnap(const v1::Snap& snap, const char* from = "the place given") {
  return absl::StrCat(FormatPosition(snap.position()), " (node ", snap.node(), "), ",
                      FormatNumber(snap.distance()), " from ", from);
}

std::string DescribeSearch(const v1::SearchStats& stats, uint64_t graph_version) {
  return absl::StrCat(FormatNanos(stats.search_nanos()), ", ",
                      FormatCount(stats.expanded(), "node", "nodes"), " expanded, graph version ",
                      graph_version);
}

std::string AreaName(const v1::GraphInfo& graph, uint32_t area) {
  for (const v1::AreaType& type : graph.area_types()) {
    if (type.id() == area && !type.name().empty()) return type.name();
  }
  return absl::StrCat(area);
}

// Whether the planner keeps within `max_held_nodes`. For a plain query `auto` picks none that does.
bool RanBounded(Client& client, const v1::PathQuery& query, const v1::PathReply& reply) {
  if (query.planner() == v1::PLANNER_AUTO && !query.has_timing()) return false;
  const absl::StatusOr<PlannerTable> planners = ListPlanners(client);
  return planners.ok() && Takes(FindPlanner(*planners, reply.planner()), "max_held_nodes");
}

}  // namespace

void PrintSummary(Client& client, const v1::PathQuery& query, const v1::PathReply& reply) {
  const bool bounded = RanBounded(client, query, reply);
  Table table;
  table.Add({"Outcome", DescribeOutcome(reply, bounded)});
  if (HasPath(reply)) table.Add({"Cost", DescribeCost(reply)});
  if (reply.has_arrival()) table.Add({"Arrival", FormatNumber(reply.arrival())});
  if (reply.partial_reason() == v1::OUTCOME_FOUND) {
    const auto legs = static_cast<uint64_t>(reply.coarse_points_size());
    table.Add({"Remaining", absl::StrCat(FormatNumber(reply.remaining_cost()), ", in ",
                                         FormatCount(legs, "leg", "legs"))});
  }
  if (reply.surface_step() > query.surface_step()) {
    table.Add({"Step", absl::StrCat("widened to ", FormatNumber(reply.surface_step()),
                                    ", for at most 100,000 points")});
  }
  if (reply.start().distance() > 0) table.Add({"Start", DescribeSnap(reply.start())});
  if (HasPath(reply) && query.goals_size() > 1) {
    table.Add({"Nearest", FormatPlace(query.goals().at(static_cast<int>(reply.goal_index())))});
  }
  if (reply.goal().distance() > 0) table.Add({"Goal", DescribeSnap(reply.goal())});
  table.Add(
      {"Planner", absl::StrCat(EnumWord(reply.planner()), reply.cached() ? ", cached" : "",
                               reply.index_missing()
                                   ? ", as the index is missing, or edits or zones are in its way"
                                   : "")});
  if (const uint64_t built = reply.stats().clusters_built(); built > 0) {
    table.Add({"Built", absl::StrCat(FormatCount(built, "cluster", "clusters"), " in ",
                                     FormatNanos(reply.stats().build_nanos()))});
  }
  table.Add({"Search", DescribeSearch(reply.stats(), reply.graph_version())});
  if (bounded) {
    table.Add({"Held", absl::StrCat(FormatCount(reply.stats().held_nodes(), "node", "nodes"),
                                    " in ", FormatBytes(reply.stats().held_bytes()))});
  }
  table.Print();
}

void PrintSummary(const v1::SpatialQuery& query, const v1::SpatialReply& reply) {
  const bool found = reply.outcome() == v1::OUTCOME_FOUND;
  const bool off_graph = reply.outcome() == v1::OUTCOME_START_OFF_GRAPH ||
                         reply.outcome() == v1::OUTCOME_GOAL_OFF_GRAPH;
  Table table;
  table.Add({"Outcome", EnumWord(reply.outcome()) + (off_graph ? kOffGraphHint : "")});
  if (query.has_nearest()) {
    if (found) table.Add({"Point", DescribeSnap(reply.origin())});
  } else {
    if (reply.origin().distance() > 0) table.Add({"Origin", DescribeSnap(reply.origin())});
    if (reply.goal().distance() > 0) table.Add({"Goal", DescribeSnap(reply.goal())});
    if (reply.has_point()) {
      table.Add({"Point", query.has_random_point() ? FormatPosition(reply.point().position())
                                                   : DescribeSnap(reply.point(), "the origin")});
    }
  }
  if (found && (query.has_raycast() || query.has_advance() || query.has_slide() ||
                query.has_line_of_sight() || query.has_surround())) {
    table.Add({"Blocked", reply.blocked() ? "yes" : "no"});
  }
  if (found && query.has_wall_distance()) {
    table.Add(
        {"Distance", (reply.blocked() ? "" : "more than ") + FormatNumber(reply.wall_distance())});
  }
  for (const v1::Snap& place : reply.places()) {
    table.Add({query.has_heights() ? "Floor" : "Place", FormatPosition(place.position())});
  }
  if (!reply.nodes().empty()) table.Add({"Polygons", absl::StrJoin(reply.nodes(), " ")});
  for (const v1::Wall& wall : reply.walls()) {
    table.Add({"Wall", FormatPosition(wall.start()) + " to " + FormatPosition(wall.end())});
  }
  if (reply.has_normal()) table.Add({"Wall normal", FormatPosition(reply.normal())});
  if (found && query.has_flee()) table.Add({"Cost", FormatNumber(reply.cost())});
  table.Add({"Search", DescribeSearch(reply.stats(), reply.graph_version())});
  table.Print();
}

void PrintPoints(const v1::GraphInfo& graph,
                 const google::protobuf::RepeatedPtrField<v1::PathPoint>& points) {
  if (points.empty()) return;
  const auto any = [&](auto field) { return std::ranges::any_of(points, field); };
  const bool nodes = graph.kind() == v1::GRAPH_KIND_WAYPOINTS;
  const bool positions = graph.has_min_position();
  const bool areas = any(&v1::PathPoint::area);
  const bool timed = any(&v1::PathPoint::has_moment);
  const bool driven = any([](const v1::PathPoint& point) { return point.moment().speed() > 0; });
  // A column with no text takes no room.
  Table table("><<<<>>>");
  table.Add({nodes ? "NODE" : "", positions ? "POSITION" : "", areas ? "AREA" : "",
             any(&v1::PathPoint::needs) ? "NEEDS" : "", any(&v1::PathPoint::link) ? "BY" : "",
             timed ? "TIME" : "", timed ? "WAIT" : "", driven ? "SPEED" : ""});
  bool has_segment = false;
  for (const v1::PathPoint& point : points) {
    table.Add({nodes ? FormatNode(point.node(), point.name()) : "",
               positions ? FormatPosition(point.x(), point.y(), point.z()) : "",
               areas && has_segment ? AreaName(graph, point.area()) : "",
               FormatAbilities(point.needs()), point.link() ? "link" : "",
               timed ? FormatNumber(point.moment().arrival()) : "",
               point.moment().wait() > 0 ? FormatNumber(point.moment().wait()) : "",
               driven ? FormatNumber(point.moment().speed()) : ""});
    has_segment = true;
  }
  std::cout << '\n';
  table.Print();
}

}  // namespace waypost::cli
