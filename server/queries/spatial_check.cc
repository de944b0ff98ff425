#include <cstddef>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/queries/options_check.h"
#include "server/queries/query_check.h"

namespace waypost {
namespace {

constexpr size_t kMaxThreats = 256;

absl::Status NeedsSurface(const char* question, const Snapshot& snapshot) {
  const KindTraits& kind = TraitsOf(snapshot.graph());
  if (kind.has_ground) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(question, " needs a grid or a navmesh, and \"",
                                                    snapshot.name(), "\" is ", kind.name,
                                                    ", which has no ground between its edges"));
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
  if (flee.threats.empty() || flee.threats.size() > kMaxThreats) {
    return absl::InvalidArgumentError(absl::StrCat("flee.threats has ", flee.threats.size(),
                                                   " positions; give 1 to ", kMaxThreats));
  }
  for (size_t i = 0; i < flee.threats.size(); ++i) {
    RETURN_IF_ERROR(CheckPoint(absl::StrCat("flee.threats[", i, "]"), flee.threats[i]));
  }
  return CheckCost("flee.max_cost", flee.max_cost);
}

absl::Status CheckQuestion(const SpatialQuery::Reach& reach, const Snapshot& snapshot) {
  return CheckLocation("reach.goal", reach.goal, snapshot);
}

}  // namespace

absl::Status CheckQuery(const SpatialQuery& query, const Snapshot& snapshot,
                        const QueryLimits& /*limits*/) {
  RETURN_IF_ERROR(std::visit(
      [&](const auto& question) { return CheckQuestion(question, snapshot); }, query.question));
  RETURN_IF_ERROR(CheckLocation("origin", query.origin, snapshot));
  return CheckOptionValues(query, snapshot);
}

}  // namespace waypost
