#include "server/planners/navmesh/region_query.h"

#include <algorithm>

namespace waypost {
namespace {

// The index takes a climb for every few, and cannot pause.
constexpr size_t kMostArrivalsForIndex = 4096;

// If so, their ids mean nothing in the view of a stale index.
bool EndsAreRecut(const Delta& delta, const MeshView& view, PolygonId start,
                  const Arrivals& arrivals) {
  const auto changed = [&](const Arrival& arrival) {
    return HasChanged(delta, view, arrival.point.polygon);
  };
  return delta.nodes_changed &&
         (HasChanged(delta, view, start) || std::ranges::any_of(arrivals.all(), changed));
}

// Other changes are taken into the index during the edit, or by the first query that asks.
bool MayAskStale(const Delta& delta, const Problem& problem) {
  if (delta.lowered && problem.ends.goal_range > 0) return false;
  return delta.nodes_changed || problem.indexed.for_one_query();
}

// Whether a way by any ground that got cheaper is, by distance alone, dearer than the one found.
bool IsTooFarToHelp(const Delta& delta, const MeshView& view, Flat start, const Arrivals& arrivals,
                    const RegionFinding& finding, Scratch& scratch) {
  if (finding.status != SearchStatus::kFound) return false;
  const Point from{start.x, start.y};
  Box goals;
  for (const Arrival& each : arrivals.all())
    goals.Add({each.point.spot.at.x, each.point.spot.at.y});
  const Flat end = finding.found.arrival.point.spot.at;
  return scratch.mesh.puller.Pull(view, finding.found.route, start, end).cost <=
         CheapestThrough(delta, view, {from, from}, goals);
}

}  // namespace

RegionFinding AskRegions(const MeshView& view, const Problem& problem, const Method& method,
                         const MeshPlace& start, Scratch& scratch) {
  const Arrivals& arrivals = problem.ends.arrivals;
  RegionFinding finding{SearchStatus::kOverBudget};
  if (arrivals.all().size() > kMostArrivalsForIndex) return finding;
  const auto ask = [&](const Hierarchy& index, const MeshView& indexed) {
    return SearchRegions(static_cast<const RegionIndex&>(index), indexed, start, arrivals, scratch);
  };
  const Delta& delta = method.indexes.since_hierarchy();
  if (delta.empty()) return ask(*method.indexes.hierarchy(), view);
  if (MayAskStale(delta, problem) && !EndsAreRecut(delta, view, start.polygon, arrivals)) {
    const View& indexed = method.indexes.index_set().hierarchy.versioned->view;
    finding = ask(*method.indexes.hierarchy(), std::get<MeshView>(indexed));
    if (CrossesChange(delta, indexed, finding.found.route) ||
        (delta.lowered && !IsTooFarToHelp(delta, view, start.at, arrivals, finding, scratch))) {
      finding.status = SearchStatus::kOverBudget;
    }
  }
  if (finding.status != SearchStatus::kOverBudget) return finding;
  if (const std::shared_ptr<const Hierarchy> exact = method.ExactHierarchy()) {
    const uint64_t wasted = finding.expanded;
    finding = ask(*exact, view);
    finding.expanded += wasted;
  }
  return finding;
}

}  // namespace waypost
