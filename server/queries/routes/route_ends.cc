#include "server/queries/routes/route_ends.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/queries/query_check.h"

namespace waypost {

Agent AgentOn(const Graph& graph, Agent agent) {
  const KindTraits& kind = TraitsOf(graph);
  if (!kind.has_ground) agent.radius = 0;
  if (!kind.has_ground || kind.continuous) agent.size = 0;
  return agent;
}

absl::StatusOr<Place> PlacePortalEnd(const std::string& field, const GraphPlace& end,
                                     Snapshot& snapshot) {
  RETURN_IF_ERROR(CheckLocation((field + ".place").c_str(), end.place, snapshot));
  const Place place = Locate(snapshot.ViewFor(AbleAgent())->view(), end.place, end.snap_distance);
  if (place.node != kNoNode) return place;
  return absl::InvalidArgumentError(
      absl::StrCat(field, ".place is off the graph \"", snapshot.name(), "\""));
}

absl::Status SettlePortalEnd(const std::string& field, GraphPlace& end, Snapshot& snapshot) {
  // Ground that is taken away later must not send the portal to the far side of the map.
  constexpr double kLeeway = 1;
  ASSIGN_OR_RETURN(const Place place, PlacePortalEnd(field, end, snapshot));
  // A mistyped place would otherwise be taken for the edge of the map.
  constexpr double kFurthest = 16;
  if (const double moved = Distance(place.asked, place.at);
      !end.snap_distance && TraitsOf(snapshot.graph()).continuous && moved > kFurthest) {
    return absl::InvalidArgumentError(absl::StrCat(field, ".place is ", moved, " off the graph \"",
                                                   snapshot.name(),
                                                   "\"; move it, or give a snap_distance"));
  }
  if (TraitsOf(snapshot.graph()).continuous && !end.snap_distance) {
    end.snap_distance = Distance(place.asked, place.at) + kLeeway;
  }
  return absl::OkStatus();
}

Place StandAtPortalEnd(const Place& end, const Agent& agent, Snapshot& snapshot) {
  const std::shared_ptr<IndexedView> indexed = snapshot.ViewFor(agent);
  if (!TraitsOf(snapshot.graph()).continuous) {
    const bool stands =
        std::visit([&](const auto& kind) { return kind.CanStandOn(end.node); }, indexed->view());
    return stands ? end : Place();
  }
  // A wide agent need only get close to a portal in a wall, but not to one behind a shut door.
  Agent slim = agent;
  slim.radius = 0;
  const double rounding = SnapDistanceFor(end, end);
  const Place place = Locate(snapshot.ViewFor(slim)->view(), end.at, rounding);
  if (place.node == kNoNode || agent.radius == 0) return place;
  return Locate(indexed->view(), end.at, 2 * agent.radius + rounding);
}

Location LocationOf(const View& view, const Place& place) {
  if (TraitsOf(view).continuous) return place.at;
  return std::visit([&](const auto& kind) { return kind.graph().id(place.node); }, view);
}

double SnapDistanceFor(const Place& a, const Place& b) {
  return 1e-6 + 1e-9 * std::max(Distance(a.at, {}), Distance(b.at, {}));
}

}  // namespace waypost
