#include "tests/support/navmesh/mesh_reference.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace waypost::testing {
namespace {

// Dijkstra's algorithm, with the straight line at the least factor as a potential.
class SampledSearch {
 public:
  SampledSearch(const MeshOracle& oracle, const MeshPoint& goal, double spacing)
      : oracle_(oracle), mesh_(oracle.mesh()), goal_(goal), spacing_(spacing) {
    // A link can cost less than its length.
    potential_ = oracle.least_factor();
    for (const Mesh::Link& link : mesh_.links()) {
      const double length = Distance(link.start.at, link.end.at);
      if (length > 0) potential_ = std::min(potential_, oracle.LinkCost(link) / length);
      samples_.push_back({link.end.at, link.edge.to});
    }
  }

  double From(const MeshPoint& start) {
    samples_.push_back({start.spot.at, start.polygon});
    Offer(samples_.size() - 1, 0);
    double best = kInfinity;
    while (!open_.empty() && open_.top().first < best) {
      const size_t index = open_.top().second;
      open_.pop();
      if (std::exchange(samples_[index].settled, true)) continue;
      const Sample here = samples_[index];
      const auto cost_to = [&](Flat at) {
        return here.cost + oracle_.factor(here.polygon) * Distance(here.at, at);
      };
      if (here.polygon == goal_.polygon) best = std::min(best, cost_to(goal_.spot.at));
      for (const SideId id : mesh_.sides(here.polygon)) {
        if (mesh_.neighbour(id) == kNoNode || !oracle_.CanUse(mesh_.neighbour(id))) continue;
        const auto [first, end] = SamplesBeyond(id);
        for (size_t next = first; next < end; ++next) Offer(next, cost_to(samples_[next].at));
      }
      for (const uint32_t link : mesh_.LinksFrom(here.polygon)) {
        Offer(link, cost_to(mesh_.links()[link].start.at) + oracle_.LinkCost(mesh_.links()[link]));
      }
    }
    return best;
  }

 private:
  // A place at which a polygon is entered.
  struct Sample {
    Flat at;
    PolygonId polygon = kNoNode;
    bool settled = false;
    double cost = kInfinity;
  };
  using Entry = std::pair<double, size_t>;

  std::pair<size_t, size_t> SamplesBeyond(SideId id) {
    const auto [entry, added] = runs_.try_emplace(id);
    if (!added) return entry->second;
    // Both twins get the same places.
    const SideId lower = std::min(id, mesh_.side(id).twin);
    const Flat from = mesh_.start(lower).at;
    const Flat to = mesh_.end(lower).at;
    const int gaps = std::clamp(static_cast<int>(std::ceil(Distance(from, to) / spacing_)), 1, 256);
    const size_t first = samples_.size();
    for (int i = 0; i <= gaps; ++i) {
      samples_.push_back({from + (to - from) * (1.0 * i / gaps), mesh_.neighbour(id)});
    }
    return entry->second = {first, samples_.size()};
  }

  void Offer(size_t index, double cost) {
    Sample& sample = samples_[index];
    if (sample.settled || cost >= sample.cost) return;
    sample.cost = cost;
    open_.emplace(cost + potential_ * Distance(sample.at, goal_.spot.at), index);
  }

  const MeshOracle& oracle_;
  const Mesh& mesh_;
  MeshPoint goal_;
  double spacing_;
  double potential_ = 0;
  std::vector<Sample> samples_;  // The links' far ends come first.
  absl::flat_hash_map<SideId, std::pair<size_t, size_t>> runs_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
};

}  // namespace

double ReferenceCost(const MeshOracle& oracle, const MeshPoint& start, const MeshPoint& goal,
                     double spacing) {
  return SampledSearch(oracle, goal, spacing).From(start);
}

}  // namespace waypost::testing
