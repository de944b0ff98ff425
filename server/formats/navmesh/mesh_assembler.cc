#include "server/formats/navmesh/mesh_assembler.h"

#include <utility>

#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/messages/graph_proto.h"
#include "server/formats/messages/shape_proto.h"

namespace waypost::formats {
namespace {

UpAxis UpAxisOf(const v1::Navmesh& mesh) {
  return mesh.up_axis() == v1::UP_AXIS_Y ? UpAxis::kY : UpAxis::kZ;
}

std::vector<Point> PointsOf(const google::protobuf::RepeatedPtrField<v1::Point>& messages) {
  std::vector<Point> points;
  points.reserve(static_cast<size_t>(messages.size()));
  for (const v1::Point& point : messages) points.push_back(FromProto(point));
  return points;
}

}  // namespace

MeshAssembler::MeshAssembler(const v1::Navmesh& first, const GraphLimits& limits)
    : up_axis_(UpAxisOf(first)),
      only_listed_joins_(first.only_listed_joins()),
      weld_distance_(first.weld_distance()),
      max_joins_(limits.max_edges),
      builder_(up_axis_, limits) {}

absl::Status MeshAssembler::Add(const v1::Navmesh& part) {
  RETURN_IF_ERROR(Prefixed(CheckSameSettings(part), "navmesh: "));
  for (const v1::NavmeshPolygon& polygon : part.polygons()) {
    const uint32_t index = builder_.polygon_count();
    RETURN_IF_ERROR(AtItem("navmesh.polygons", index, AddPolygon(polygon)));
  }
  for (const v1::NavmeshLink& link : part.links()) {
    RETURN_IF_ERROR(AtItem("navmesh.links", link_count_++, AddLink(link)));
  }
  for (const v1::NavmeshJoin& join : part.joins()) {
    RETURN_IF_ERROR(AtItem("navmesh.joins", joins_.size(),
                           CheckCount("joins", joins_.size() + 1, max_joins_, "--max-edges")));
    joins_.push_back({join.polygon(), join.side(), join.other_polygon(), join.other_side()});
  }
  return absl::OkStatus();
}

// Otherwise the parts and their merger would be different graphs.
absl::Status MeshAssembler::CheckSameSettings(const v1::Navmesh& part) const {
  if (!v1::UpAxis_IsValid(part.up_axis())) {
    return Invalid("up_axis is ", part.up_axis(), ", which is no value of UpAxis");
  }
  RETURN_IF_ERROR(CheckRange("weld_distance", part.weld_distance(), 0, kMaxMagnitude));
  const auto differs = [](const char* field) {
    return Invalid(field, " differs from the first part's; set it only there");
  };
  if (part.up_axis() != v1::UP_AXIS_UNSPECIFIED && UpAxisOf(part) != up_axis_) {
    return differs("up_axis");
  }
  if (part.only_listed_joins() && !only_listed_joins_) return differs("only_listed_joins");
  if (part.weld_distance() != 0 && part.weld_distance() != weld_distance_) {
    return differs("weld_distance");
  }
  return absl::OkStatus();
}

absl::Status MeshAssembler::AddPolygon(const v1::NavmeshPolygon& polygon) {
  const PolygonTraits traits{.area = polygon.area(),
                             .needs = polygon.needs(),
                             .cost = polygon.has_cost() ? polygon.cost() : 1,
                             .blocked = polygon.blocked()};
  return builder_.AddPolygon(PointsOf(polygon.corners()), traits, PointsOf(polygon.detail()));
}

absl::Status MeshAssembler::AddLink(const v1::NavmeshLink& link) {
  ASSIGN_OR_RETURN(const MeshLink read, FromProto(link));
  return builder_.AddLink(read);
}

absl::Status MeshAssembler::Weld(double distance) {
  overridden_ = true;
  builder_.JoinNearSides();
  return builder_.SetWeldDistance(distance);
}

absl::StatusOr<Graph> MeshAssembler::Finish(const AreaTable& areas,
                                            std::vector<std::string>* warnings) && {
  if (!overridden_ && weld_distance_ > 0) {
    RETURN_IF_ERROR(builder_.SetWeldDistance(weld_distance_));
    if (!only_listed_joins_) builder_.JoinNearSides();
  }
  for (size_t i = 0; i < joins_.size(); ++i) {
    RETURN_IF_ERROR(AtItem("navmesh.joins", i, builder_.AddJoin(joins_[i])));
  }
  joins_ = std::vector<MeshJoin>();
  if (!only_listed_joins_) builder_.JoinEqualSides();
  for (const AreaType& type : areas.described()) RETURN_IF_ERROR(builder_.AddAreaType(type));
  return std::move(builder_).Build(warnings);
}

}  // namespace waypost::formats
