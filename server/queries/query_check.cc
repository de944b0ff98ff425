#include "server/queries/query_check.h"

#include <span>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/queries/options_check.h"

namespace waypost {
namespace {

// The message is to follow the name of the location's field.
absl::Status CheckLocation(const Location& location, const Snapshot& snapshot) {
  if (const auto* position = std::get_if<Point>(&location)) {
    RETURN_IF_ERROR(CheckPoint(".position", *position));
    return NeedsPositions(".position", snapshot);
  }
  const uint64_t id = std::get<uint64_t>(location);
  if (std::visit([id](const auto& graph) { return graph.Find(id); }, snapshot.graph()) != kNoNode) {
    return absl::OkStatus();
  }
  return absl::NotFoundError(
      absl::StrCat(".node is ", id, ", but \"", snapshot.name(), "\" has no such node"));
}

absl::Status CheckLocations(const char* field, std::span<const Location> locations,
                            const Snapshot& snapshot) {
  if (locations.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(field, " is empty; give at least one place"));
  }
  for (size_t i = 0; i < locations.size(); ++i) {
    if (const absl::Status status = CheckLocation(locations[i], snapshot); !status.ok()) {
      return {status.code(), absl::StrCat(field, "[", i, "]", status.message())};
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status NeedsPositions(const char* field, const Snapshot& snapshot) {
  if (snapshot.has_positions()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(field, " needs a graph with positions, and \"", snapshot.name(), "\" has none"));
}

absl::Status NeedsSurface(const char* question, const Snapshot& snapshot) {
  const KindTraits& kind = TraitsOf(snapshot.graph());
  if (kind.has_ground) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(question, " needs a grid or a navmesh, and \"",
                                                    snapshot.name(), "\" is ", kind.name,
                                                    ", which has no ground between its edges"));
}

absl::Status CheckLocation(const char* field, const Location& location, const Snapshot& snapshot) {
  const absl::Status status = CheckLocation(location, snapshot);
  return status.ok() ? status : absl::Status(status.code(), absl::StrCat(field, status.message()));
}

absl::Status CheckQuery(const PathQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits) {
  if (!InfoOf(query.planner).serves_queries) {
    return absl::FailedPreconditionError(
        "this planner keeps its state between moves, so it serves only plans, as in \"waypost "
        "walk\"; for one query choose auto");
  }
  RETURN_IF_ERROR(CheckLocation("start", query.start, snapshot));
  RETURN_IF_ERROR(CheckCount("goals", query.goals.size(), limits.max_goals, "--max-goals"));
  RETURN_IF_ERROR(CheckLocations("goals", query.goals, snapshot));
  return CheckPathOptions(query, snapshot, limits);
}

absl::Status CheckQuery(const CostTreeQuery& query, const Snapshot& snapshot,
                        const QueryLimits& /*limits*/) {
  RETURN_IF_ERROR(CheckLocation(query.toward_root ? "goal" : "source", query.root, snapshot));
  return CheckOptionValues(query, snapshot);
}

absl::Status CheckQuery(const CostTableQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits) {
  RETURN_IF_ERROR(CheckCount("table cells", query.sources.size() * query.targets.size(),
                             limits.max_table_cells, "--max-table-cells"));
  RETURN_IF_ERROR(CheckLocations("sources", query.sources, snapshot));
  RETURN_IF_ERROR(CheckLocations("targets", query.targets, snapshot));
  return CheckOptionValues(query, snapshot);
}

}  // namespace waypost
