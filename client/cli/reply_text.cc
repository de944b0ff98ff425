#include "client/cli/reply_text.h"

#include <algorithm>
#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "client/cli/table.h"
#include "client/cli/text.h"

namespace waypost::cli {
namespace {

std::string DescribeOutcome(const v1::PathReply& reply) {
  std::string word = EnumWord(reply.outcome());
  switch (reply.outcome()) {
    case v1::OUTCOME_PARTIAL:
      return absl::StrCat(word, " (", EnumWord(reply.partial_reason()), ")");
    case v1::OUTCOME_UNREACHABLE:
      return word + "; --partial shows how near the agent can get";
    case v1::OUTCOME_BUDGET_EXHAUSTED:
      return word + "; a path may lie beyond --max-cost or --max-expansions";
    case v1::OUTCOME_START_OFF_GRAPH:
    case v1::OUTCOME_GOAL_OFF_GRAPH:
      return word +
             "; the agent cannot stand there or it is outside the graph, and --snap looks further";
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

std::string DescribeSnap(const v1::Snap& snap) {
  return absl::StrCat(FormatPosition(snap.position()), " (node ", snap.node(), "), ",
                      FormatNumber(snap.distance()), " from the place given");
}

std::string AreaName(const v1::GraphInfo& graph, uint32_t area) {
  for (const v1::AreaType& type : graph.area_types()) {
    if (type.id() == area && !type.name().empty()) return type.name();
  }
  return absl::StrCat(area);
}

}  // namespace

void PrintSummary(const v1::PathQuery& query, const v1::PathReply& reply) {
  Table table;
  table.Add({"Outcome", DescribeOutcome(reply)});
  if (HasPath(reply)) table.Add({"Cost", DescribeCost(reply)});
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
  table.Add({"Search", absl::StrCat(FormatNanos(reply.stats().search_nanos()), ", ",
                                    FormatCount(reply.stats().expanded(), "node", "nodes"),
                                    " expanded, graph version ", reply.graph_version())});
  table.Print();
}

void PrintPoints(const v1::GraphInfo& graph, const v1::PathReply& reply) {
  if (reply.points().empty()) return;
  const auto any = [&](auto field) { return std::ranges::any_of(reply.points(), field); };
  const bool nodes = graph.kind() == v1::GRAPH_KIND_WAYPOINTS;
  const bool positions = graph.has_min_position();
  const bool areas = any(&v1::PathPoint::area);
  // A column with no text takes no room.
  Table table("><<<<");
  table.Add({nodes ? "NODE" : "", positions ? "POSITION" : "", areas ? "AREA" : "",
             any(&v1::PathPoint::needs) ? "NEEDS" : "", any(&v1::PathPoint::link) ? "BY" : ""});
  bool has_segment = false;
  for (const v1::PathPoint& point : reply.points()) {
    table.Add({nodes ? absl::StrCat(point.node()) : "",
               positions ? FormatPosition(point.x(), point.y(), point.z()) : "",
               areas && has_segment ? AreaName(graph, point.area()) : "",
               FormatAbilities(point.needs()), point.link() ? "link" : ""});
    has_segment = true;
  }
  std::cout << '\n';
  table.Print();
}

}  // namespace waypost::cli
