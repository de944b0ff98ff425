#include <cstddef>
#include <span>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/queries/options_check.h"
#include "server/queries/query_check.h"
#include "server/search/spatial/sight.h"

namespace waypost {
namespace {

absl::Status CheckPositions(const char* field, std::span<const Point> positions) {
  constexpr size_t kMost = 256;
  if (positions.empty() || positions.size() > kMost) {
    return absl::InvalidArgumentError(
        absl::StrCat(field, " has ", positions.size(), " positions; give 1 to ", kMost));
  }
  for (size_t i = 0; i < positions.size(); ++i) {
    RETURN_IF_ERROR(CheckPoint(absl::StrCat(field, "[", i, "]"), positions[i]));
  }
  return absl::OkStatus();
}

absl::Status CheckQuestion(const SpatialQuery::Nearest& /*nearest*/, const Snapshot& snapshot) {
  return NeedsPositions("nearest", snapshot);
}

absl::Status CheckQuestion(const SpatialQuery::Raycast& raycast, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsSurface("raycast", snapshot));
  RETURN_IF_ERROR(CheckPoint("raycast.target", raycast.to));
  return CheckRange("raycast.height_tolerance", raycast.height_tolerance.value_or(0), 0,
                    kMaxMagnitude);
}

absl::Status CheckQuestion(const SpatialQuery::Advance& advance, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsSurface("advance", snapshot));
  RETURN_IF_ERROR(CheckPoint("advance.direction", advance.direction));
  const UpAxis up = std::visit([](const auto& kind) { return kind.up_axis(); }, snapshot.graph());
  if (ToSpot(advance.direction, up).at == Flat{}) {
    return absl::InvalidArgumentError(
        absl::StrCat("advance.direction has no length along the ground; give it an x or a ",
                     up == UpAxis::kZ ? "y" : "z"));
  }
  return CheckRange("advance.distance", advance.distance, 0, kMaxMagnitude);
}

absl::Status CheckQuestion(const SpatialQuery::Wander& wander, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsPositions("wander", snapshot));
  return CheckRange("wander.radius", wander.radius, 0, kMaxMagnitude);
}

absl::Status CheckQuestion(const SpatialQuery::Flee& flee, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsPositions("flee", snapshot));
  RETURN_IF_ERROR(CheckPositions("flee.threats", flee.threats));
  return CheckCost("flee.max_cost", flee.max_cost);
}

absl::Status CheckQuestion(const SpatialQuery::Reach& reach, const Snapshot& snapshot) {
  return CheckLocation("reach.goal", reach.goal, snapshot);
}

absl::Status CheckQuestion(const SpatialQuery::Slide& slide, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsSurface("slide", snapshot));
  return CheckPoint("slide.target", slide.to);
}

absl::Status CheckQuestion(const SpatialQuery::Heights& /*heights*/, const Snapshot& snapshot) {
  return NeedsSurface("heights", snapshot);
}

absl::Status CheckQuestion(const SpatialQuery::WallDistance& question, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsSurface("wall_distance", snapshot));
  return CheckRange("wall_distance.max_distance", question.max_distance.value_or(0), 0,
                    kMaxMagnitude);
}

absl::Status CheckQuestion(const SpatialQuery::RandomPoint& random, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsSurface("random_point", snapshot));
  for (const uint32_t area : random.areas) RETURN_IF_ERROR(CheckArea("random_point.areas", area));
  if (!random.region) return absl::OkStatus();
  const UpAxis up = std::visit([](const auto& kind) { return kind.up_axis(); }, snapshot.graph());
  const absl::Status status = Solid::Of(*random.region, up).status();
  return status.ok()
             ? status
             : absl::InvalidArgumentError(absl::StrCat("random_point.region: ", status.message()));
}

absl::Status CheckQuestion(const SpatialQuery::LineOfSight& sight, const Snapshot& snapshot) {
  if (!std::visit([](const auto& kind) { return HasLevelGeometry(kind); }, snapshot.graph())) {
    return absl::FailedPreconditionError(absl::StrCat(
        "line_of_sight needs a navmesh that was baked from a level, and \"", snapshot.name(),
        "\" has no level geometry; upload the level, or ask for a raycast along the ground"));
  }
  return CheckPoint("line_of_sight.target", sight.to);
}

absl::Status CheckQuestion(const SpatialQuery::Surround& surround, const Snapshot& snapshot) {
  RETURN_IF_ERROR(NeedsSurface("surround", snapshot));
  RETURN_IF_ERROR(CheckPositions("surround.pursuers", surround.pursuers));
  RETURN_IF_ERROR(CheckRange("surround.distance", surround.distance, 0, kMaxFactor));
  return CheckFactor("surround.spacing", surround.spacing);
}

absl::Status CheckQuestion(const SpatialQuery::Neighbourhood& question, const Snapshot& snapshot) {
  if (!TraitsOf(snapshot.graph()).continuous) {
    return absl::FailedPreconditionError(absl::StrCat("neighbourhood needs a navmesh, and \"",
                                                      snapshot.name(),
                                                      "\" is none; ask for a cost tree"));
  }
  return CheckRange("neighbourhood.radius", question.radius, 0, kMaxMagnitude);
}

}  // namespace

absl::Status CheckQuery(const SpatialQuery& query, const Snapshot& snapshot,
                        const QueryLimits& /*limits*/) {
  RETURN_IF_ERROR(std::visit(
      [&](const auto& question) { return CheckQuestion(question, snapshot); }, query.question));
  if (std::holds_alternative<SpatialQuery::LineOfSight>(query.question) &&
      !std::holds_alternative<Point>(query.origin)) {
    return absl::InvalidArgumentError(
        "origin must be a position for line_of_sight, and not a node");
  }
  if (std::holds_alternative<SpatialQuery::LineOfSight>(query.question) && !query.zones.empty()) {
    return absl::InvalidArgumentError(
        "line_of_sight takes no zones; put an obstacle on the graph or an instance");
  }
  RETURN_IF_ERROR(CheckLocation("origin", query.origin, snapshot));
  return CheckOptionValues(query, snapshot);
}

}  // namespace waypost
