#include "tests/support/navmesh/path_audit.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/support/navmesh/mesh_walk.h"

namespace waypost::testing {
namespace {

// Each check errs on the path's side. A path may stray by twice the gap that Detour allows between
// tiles, whereas a line counts as clear only if it strays by no more than rounding.
constexpr double kStraySlack = 0.02;
constexpr double kPricingSlack = 1e-6;
constexpr double kClearSlack = 1e-9;

class Auditor {
 public:
  Auditor(const MeshOracle& oracle, std::span<const PathPoint> points)
      : oracle_(oracle), mesh_(oracle.mesh()), points_(points) {}

  PathAudit Audit(PolygonId start, PolygonId goal) {
    PathAudit audit;
    if (points_.empty()) {
      audit.leaves_mesh = 0;
      return audit;
    }
    for (size_t i = 0; i < points_.size(); ++i) {
      Leg leg = i == 0 ? Leg{Walk({&start, 1}, 0, 0, kStraySlack)} : LegTo(i);
      if (leg.walk.ends.empty()) {
        audit.leaves_mesh = i;
        return audit;
      }
      audit.flat_cost += leg.flat_cost;
      audit.cost += leg.cost;
      leg.length_so_far = i == 0 ? 0 : legs_.back().length_so_far + Distance(At(i - 1), At(i));
      legs_.push_back(std::move(leg));
    }
    const size_t last = points_.size() - 1;
    if (std::ranges::count(legs_.back().walk.ends, goal) == 0) {
      audit.leaves_mesh = last;
      return audit;
    }
    audit.loops = FindLoop();
    for (size_t i = 1; i < last && !audit.droppable; ++i) {
      if (CanDrop(i)) audit.droppable = i;
    }
    audit.misses_line = ClearCost({&start, 1}, 0, last, {&goal, 1}) < audit.flat_cost - kGain;
    return audit;
  }

 private:
  static constexpr double kGain = 1e-4;

  // The segment that arrives at a point.
  struct Leg {
    MeshWalk walk;
    double flat_cost = 0;
    double cost = 0;
    double length_so_far = 0;
  };

  Spot SpotAt(size_t i) const { return mesh_.ToSpot(points_[i].position); }
  Flat At(size_t i) const { return SpotAt(i).at; }

  MeshWalk Walk(std::span<const PolygonId> starts, size_t from, size_t to, double slack) const {
    return WalkLine(oracle_, starts, At(from), SpotAt(to), slack,
                    [this](PolygonId polygon) { return oracle_.CanUse(polygon); });
  }

  Leg LegTo(size_t i) const {
    if (points_[i].link) return LinkTo(i);
    const std::vector<PolygonId>& starts = legs_.back().walk.ends;
    Leg leg{Walk(starts, i - 1, i, kStraySlack)};
    if (leg.walk.ends.empty()) return leg;
    // With much slack, a walk beside a road would get the road's price.
    const MeshWalk tight = Walk(starts, i - 1, i, kPricingSlack);
    const double factor = MeanFactor(oracle_, tight.ends.empty() ? leg.walk : tight);
    leg.flat_cost = factor * Distance(At(i - 1), At(i));
    leg.cost = factor * Distance(SpotAt(i - 1), SpotAt(i));
    return leg;
  }

  Leg LinkTo(size_t i) const {
    Leg leg{{}, kInfinity, kInfinity};
    for (const PolygonId polygon : legs_.back().walk.ends) {
      for (const uint32_t index : mesh_.LinksFrom(polygon)) {
        const Mesh::Link& link = mesh_.links()[index];
        const double cost = oracle_.LinkCost(link);
        if (cost < leg.cost && Distance(link.start, SpotAt(i - 1)) < kStraySlack &&
            Distance(link.end, SpotAt(i)) < kStraySlack) {
          leg = {Walk({&link.edge.to, 1}, i, i, kStraySlack), cost, cost};
        }
      }
    }
    return leg;
  }

  // Of the straight line between two points, if it is clear and over one cost. Otherwise infinite.
  double ClearCost(std::span<const PolygonId> starts, size_t from, size_t to,
                   std::span<const PolygonId> ends) const {
    double least = kInfinity;
    for (const PolygonId start : starts) {
      const double factor = oracle_.factor(start);
      // A change of area takes a point of its own, even at the same cost.
      const auto alike = [&](PolygonId polygon) {
        return oracle_.factor(polygon) == factor && mesh_.terrain(polygon) == mesh_.terrain(start);
      };
      const MeshWalk walk =
          WalkLine(oracle_, {&start, 1}, At(from), SpotAt(to), kClearSlack, alike);
      if (std::ranges::find_first_of(walk.ends, ends) == walk.ends.end()) continue;
      least = std::min(least, factor * Distance(At(from), At(to)));
    }
    return least;
  }

  bool CanDrop(size_t i) const {
    const PathPoint& point = points_[i];
    const PathPoint& next = points_[i + 1];
    if (point.link || next.link) return false;
    const double gain = legs_[i].flat_cost + legs_[i + 1].flat_cost -
                        ClearCost(legs_[i - 1].walk.ends, i - 1, i + 1, legs_[i + 1].walk.ends);
    const bool marks_change = point.area != next.area || point.needs != next.needs;
    return gain > (marks_change ? kGain : -kClearSlack);
  }

  // Whether both legs pass the place on one polygon, with some way walked in between.
  bool Revisits(size_t early, size_t late, Flat place) const {
    constexpr double kShortestLoop = 0.05;
    const auto walked = [&](size_t i) { return legs_[i].length_so_far - Distance(place, At(i)); };
    const auto passes = [&](size_t i) {
      const Flat from = At(i - 1);
      const Flat nearest = from + (At(i) - from) * NearestShare(from, At(i), place);
      return !points_[i].link && Distance(nearest, place) < kPricingSlack;
    };
    if (!passes(early) || !passes(late) || walked(late) - walked(early) < kShortestLoop) {
      return false;
    }
    return std::ranges::any_of(legs_[early].walk.stretches, [&](const MeshWalk::Stretch& stretch) {
      return PolygonHolds(mesh_, stretch.polygon, place, kPricingSlack) &&
             std::ranges::count(legs_[late].walk.stretches, stretch.polygon,
                                &MeshWalk::Stretch::polygon) != 0;
    });
  }

  // From a floor to the ramp over it, a path turns back on itself as seen from above.
  bool TurnsAtFork(size_t i) const {
    return std::ranges::any_of(legs_[i].walk.ends, [&](PolygonId polygon) {
      return std::ranges::any_of(mesh_.sides(polygon), [&](SideId id) {
        const Flat from = mesh_.start(id).at;
        const Flat to = mesh_.end(id).at;
        const Flat nearest = from + (to - from) * NearestShare(from, to, At(i));
        return mesh_.side(id).forks != 0 && Distance(nearest, At(i)) < kStraySlack;
      });
    });
  }

  std::optional<size_t> FindLoop() const {
    for (size_t late = 2; late < points_.size(); ++late) {
      const Flat c = At(late - 1);
      const Flat d = At(late);
      for (size_t early = 1; early < late; ++early) {
        if (early + 1 == late && TurnsAtFork(early)) continue;
        const Flat a = At(early - 1);
        const Flat b = At(early);
        if (std::max(a.x, b.x) + kStraySlack < std::min(c.x, d.x) ||
            std::max(c.x, d.x) + kStraySlack < std::min(a.x, b.x)) {
          continue;
        }
        const double slant = Cross(b - a, d - c);
        const Flat crossing = slant == 0 ? a : a + (b - a) * (Cross(c - a, d - c) / slant);
        for (const Flat place : {a, b, c, d, crossing}) {
          if (Revisits(early, late, place)) return late;
        }
      }
    }
    return std::nullopt;
  }

  const MeshOracle& oracle_;
  const Mesh& mesh_;
  std::span<const PathPoint> points_;
  std::vector<Leg> legs_;  // By point.
};

}  // namespace

std::string PathAudit::Faults() const {
  std::string text;
  if (leaves_mesh) absl::StrAppend(&text, "it leaves the mesh before point ", *leaves_mesh, "; ");
  if (loops) absl::StrAppend(&text, "it loops before point ", *loops, "; ");
  if (droppable) absl::StrAppend(&text, "point ", *droppable, " can be dropped; ");
  if (misses_line) absl::StrAppend(&text, "the straight line is clear; ");
  return text;
}

PathAudit AuditPath(const MeshOracle& oracle, std::span<const PathPoint> points, PolygonId start,
                    PolygonId goal) {
  return Auditor(oracle, points).Audit(start, goal);
}

}  // namespace waypost::testing
