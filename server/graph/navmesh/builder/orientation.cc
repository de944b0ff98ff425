#include "server/graph/navmesh/builder/orientation.h"

#include <tuple>
#include <utility>

#include "server/base/disjoint_sets.h"

namespace waypost {
namespace {

// Polygons whose order of corners has been settled among themselves.
struct PolygonCluster {
  uint32_t parent = 0;
  uint32_t size = 0;
  bool turned = false;  // From how its parent lies, or for a root from how it began.
  bool only_slivers = true;
  // It is plainly a floor, and is never turned over.
  bool firm = false;
  // Those of clockwise polygons count against these.
  double area = 0;
  double sliver_area = 0;
  // The same, whichever way they go.
  double gross_area = 0;
  double gross_sliver_area = 0;

  auto weight() const { return std::tuple(firm, area, sliver_area); }
  bool balanced() const {
    return only_slivers ? std::abs(sliver_area) <= 1e-3 * gross_sliver_area
                        : std::abs(area) <= 1e-3 * gross_area;
  }
};

class PolygonClusters {
 public:
  // `roots` gives the lowest polygon of each one's cluster.
  PolygonClusters(const MeshDraft& draft, std::vector<uint32_t> roots)
      : draft_(draft), cluster_of_(std::move(roots)) {
    constexpr uint32_t kMostOverturned = 8;
    constexpr double kFirmWidth = 0.21;  // As a share of the length.
    for (PolygonId polygon = 0; polygon < cluster_of_.size(); ++polygon) {
      uint32_t& index = cluster_of_[polygon];
      if (index == polygon) {
        index = static_cast<uint32_t>(clusters_.size());
        clusters_.push_back({.parent = index});
      } else {
        index = cluster_of_[index];
      }
      PolygonCluster& cluster = clusters_[index];
      const PolygonShape& shape = draft.shapes[polygon];
      (shape.sliver() ? cluster.sliver_area : cluster.area) += std::abs(shape.area);
      (shape.sliver() ? cluster.gross_sliver_area : cluster.gross_area) += std::abs(shape.area);
      cluster.only_slivers &= shape.sliver();
      cluster.firm |= ++cluster.size > kMostOverturned || shape.width() > kFirmWidth * shape.length;
    }
  }

  // Merges the clusters at a join, if its sides run opposite ways or can be made to.
  void Merge(SideId a, SideId b) {
    auto [greater, greater_turned] = Root(draft_.polygon(a));
    auto [lesser, lesser_turned] = Root(draft_.polygon(b));
    if (greater == lesser) return;
    if (greater > lesser) std::swap(greater, lesser);
    if (greater->weight() < lesser->weight()) std::swap(greater, lesser);
    if (draft_.OnSameSide(a, b) == (greater_turned == lesser_turned)) {
      const bool as_listed = draft_.Alignment(a, b) < 0;
      if (lesser->firm || !(lesser->only_slivers || as_listed)) return;
      lesser->turned = !lesser->turned;
      lesser->area = -lesser->area;
      lesser->sliver_area = -lesser->sliver_area;
    }
    // The one with more polygons becomes the root, which keeps the trees shallow.
    if (greater->size < lesser->size) std::swap(greater, lesser);
    lesser->parent = greater->parent;
    lesser->turned = lesser->turned != greater->turned;
    greater->size += lesser->size;
    greater->only_slivers &= lesser->only_slivers;
    greater->firm |= lesser->firm;
    greater->area += lesser->area;
    greater->sliver_area += lesser->sliver_area;
    greater->gross_area += lesser->gross_area;
    greater->gross_sliver_area += lesser->gross_sliver_area;
  }

  // Call this for each polygon in order, once all are merged.
  bool IsReversed(PolygonId polygon) {
    const auto [root, turned] = Root(polygon);
    const bool reversed = draft_.shapes[polygon].clockwise() != turned;
    if (root->firm || !root->balanced()) return reversed;
    // Polygons that cancel out could lie either way, so the first one stays as it was listed.
    root->firm = true;
    root->turned = root->turned != reversed;
    return false;
  }

 private:
  // Also tells whether the polygon has been turned over.
  std::pair<PolygonCluster*, bool> Root(PolygonId polygon) {
    bool turned = false;
    for (uint32_t index = cluster_of_[polygon];; index = clusters_[index].parent) {
      turned = turned != clusters_[index].turned;
      if (clusters_[index].parent == index) return {&clusters_[index], turned};
    }
  }

  const MeshDraft& draft_;
  std::vector<uint32_t> cluster_of_;
  std::vector<PolygonCluster> clusters_;
};

}  // namespace

std::vector<bool> OrientPolygons(const MeshDraft& draft) {
  DisjointSets sets(draft.shapes.size());
  std::vector<std::pair<SideId, SideId>> doubtful;
  const auto note = [&](SideId a, SideId b) {
    if (draft.Alignment(a, b) == 0) return;
    if (draft.shape(a).sliver() || draft.shape(b).sliver() || draft.OnSameSide(a, b)) {
      doubtful.emplace_back(a, b);
    } else {
      sets.Join(draft.polygon(a), draft.polygon(b));
    }
  };
  for (SideId id = 0; id < draft.side_count(); ++id) {
    if (draft.content.sides[id].twin < id) note(draft.content.sides[id].twin, id);
  }
  for (const SideJoin& join : draft.joins) note(join.a, join.b);

  // The upload's own order of corners is believed first.
  std::ranges::stable_partition(
      doubtful, [&](const auto& join) { return draft.Alignment(join.first, join.second) < 0; });
  PolygonClusters clusters(draft, std::move(sets).Roots());
  for (const auto& [a, b] : doubtful) clusters.Merge(a, b);

  std::vector<bool> reversed(draft.shapes.size());
  for (PolygonId polygon = 0; polygon < reversed.size(); ++polygon) {
    reversed[polygon] = clusters.IsReversed(polygon);
  }
  return reversed;
}

}  // namespace waypost
