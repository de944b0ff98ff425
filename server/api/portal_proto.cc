#include "server/api/portal_proto.h"

#include "common/status_macros.h"
#include "server/api/options_proto.h"
#include "server/api/reply_proto.h"

namespace waypost {
namespace {

absl::Status ReadGraphPlace(const char* field, const v1::GraphPlace& place, GraphPlace& out) {
  out.graph = place.graph();
  if (place.has_snap_distance()) out.snap_distance = place.snap_distance();
  return ReadLocation(field, {}, place.place(), out.place);
}

void ToProto(const GraphPlace& place, v1::GraphPlace* out) {
  out->set_graph(place.graph);
  ToProto(place.place, out->mutable_place());
  if (place.snap_distance) out->set_snap_distance(*place.snap_distance);
}

}  // namespace

absl::StatusOr<Portal> FromProto(const v1::Portal& portal) {
  Portal out;
  RETURN_IF_ERROR(ReadGraphPlace("source.place", portal.source(), out.source));
  RETURN_IF_ERROR(ReadGraphPlace("target.place", portal.target(), out.target));
  out.cost = portal.cost();
  out.needs = portal.needs();
  out.two_way = portal.two_way();
  return out;
}

void ToProto(const std::string& name, const Portal& portal, v1::Portal* out) {
  out->set_name(name);
  if (portal.damaged()) return;
  ToProto(portal.source, out->mutable_source());
  ToProto(portal.target, out->mutable_target());
  out->set_cost(portal.cost);
  out->set_needs(portal.needs);
  out->set_two_way(portal.two_way);
}

absl::StatusOr<RouteQuery> FromProto(const v1::RouteQuery& query) {
  RouteQuery out;
  RETURN_IF_ERROR(ReadGraphPlace("start.place", query.start(), out.start));
  RETURN_IF_ERROR(ReadGraphPlace("goal.place", query.goal(), out.goal));
  ASSIGN_OR_RETURN(out.agent, FromProto(query.agent()));
  RETURN_IF_ERROR(ReadOption("shape", query.shape(), out.shape));
  for (const auto& [graph, instance] : query.instances()) out.instances.emplace(graph, instance);
  return out;
}

void ToProto(const RouteReply& reply, v1::RouteReply* out) {
  out->set_outcome(ToProto(reply.outcome));
  out->set_cost(reply.cost);
  for (const RouteLeg& leg : reply.legs) {
    v1::RouteLeg* added = out->add_legs();
    added->set_graph(leg.graph);
    added->set_graph_version(leg.path.graph_version);
    added->set_cost(leg.path.cost);
    v1::PathReply path;
    ToProto(leg.path, &path);
    added->mutable_points()->Swap(path.mutable_points());
    added->set_portal(leg.portal);
    added->set_portal_cost(leg.portal_cost);
  }
  for (const auto& [name, reason] : reply.skipped) {
    v1::SkippedPortal* skipped = out->add_skipped();
    skipped->set_name(name);
    skipped->set_reason(reason);
  }
  out->set_portals_version(reply.portals_version);
  ToProto(reply.stats, out->mutable_stats());
}

}  // namespace waypost
