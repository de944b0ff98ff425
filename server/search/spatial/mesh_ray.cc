#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "server/search/spatial/ray.h"

namespace waypost {
namespace {

// A corner this near the line, for its distance from the origin of the axes, is on it.
constexpr double kRounding = 1e-11;

class MeshRay final : public Probe {
 public:
  MeshRay(const MeshView& view, const Footing& from, const Spot& to, double height_tolerance,
          const Allowance& allowance)
      : Probe(allowance),
        view_(view),
        mesh_(view.mesh()),
        to_(to),
        height_tolerance_(height_tolerance),
        ray_(mesh_.ToSpot(from.position).at, to.at),
        furthest_{0, from.node} {
    waiting_.emplace(0, from.node);
  }

  SearchStatus Continue(Clock::time_point pause_at) override {
    const SearchStatus status = RepeatCounted(pause_at, [this] {
      const auto [entry, polygon] = waiting_.top();
      waiting_.pop();
      if (seen_.insert(polygon).second) Traverse(polygon, entry);
      return !waiting_.empty() && miss_ != Miss{false, 0};
    });
    if (status == SearchStatus::kFound) Finish();
    return status;
  }

 private:
  // A distance along the line, and the polygon there.
  using Mark = std::pair<double, PolygonId>;
  // Whether an end is on another floor, and how far it is from the goal as seen from above.
  using Miss = std::pair<bool, double>;
  // The stretch of the line that a side touches: a point, unless they run together.
  struct Contact {
    SideId side;
    double first;
    double last;
  };
  using Contacts = absl::InlinedVector<Contact, 8>;

  // It depends on the corner alone, so all polygons that share one agree about it.
  double Slack(Flat corner) const {
    return kRounding * std::max({std::abs(corner.x), std::abs(corner.y), std::abs(ray_.start.x),
                                 std::abs(ray_.start.y)});
  }

  Contacts FindContacts(PolygonId polygon, double gap) const {
    const auto aside = [&](Flat corner) {
      const double distance = ray_.Aside(corner);
      return std::abs(distance) <= gap + Slack(corner) ? 0 : distance;
    };
    Contacts contacts;
    for (const SideId id : mesh_.sides(polygon)) {
      const double a = aside(mesh_.start(id));
      const double b = aside(mesh_.end(id));
      if (std::min(a, b) > 0 || std::max(a, b) < 0) continue;
      const double from = ray_.Ahead(mesh_.start(id));
      const double to = ray_.Ahead(mesh_.end(id));
      if (a == b) {
        contacts.push_back({id, std::min(from, to), std::max(from, to)});
      } else {
        const double crossing = b == 0 ? to : from + (to - from) * (a / (a - b));
        contacts.push_back({id, crossing, crossing});
      }
    }
    return contacts;
  }

  double GapTo(PolygonId polygon) const {
    double gap = kInfinity;
    for (const SideId id : mesh_.outline(polygon)) {
      gap = std::min(gap, std::abs(ray_.Aside(mesh_.start(id))));
    }
    return gap;
  }

  void Traverse(PolygonId polygon, double entry) {
    Contacts contacts = FindContacts(polygon, 0);
    // Joined sides need not match exactly, so the line may just miss the polygon that it entered.
    if (contacts.empty()) contacts = FindContacts(polygon, GapTo(polygon));
    const double exit = std::ranges::max(contacts, {}, &Contact::last).last;
    const double slack = Slack(ray_.At(exit));
    if (exit > furthest_.first) furthest_ = {exit, polygon};
    if (exit >= ray_.length - slack) Arrive(polygon);
    for (const Contact& contact : contacts) {
      // Going back could lead round a corner to another floor.
      if (contact.last < std::min(entry, exit) - slack || contact.first > ray_.length + slack) {
        continue;
      }
      const PolygonId next = mesh_.neighbour(contact.side);
      if (!view_.CanUse(next)) {
        MeetWall(contact);
      } else if (!seen_.contains(next)) {
        waiting_.emplace(std::max(entry, contact.first), next);
      }
    }
  }

  void Arrive(PolygonId polygon) {
    const Spot end = mesh_.Clamp(polygon, to_.at);
    const double rounding = kRounding * std::max(std::abs(end.height), 1.0);
    const Miss miss{std::abs(end.height - to_.height) > height_tolerance_ + rounding,
                    Distance(end.at, to_.at)};
    if (miss >= miss_) return;
    miss_ = miss;
    finding().end = {polygon, mesh_.ToPoint(end)};
  }

  void MeetWall(const Contact& contact) {
    const Ray wall(mesh_.start(contact.side), mesh_.end(contact.side));
    const Flat inward{0 - wall.heading.y, wall.heading.x};
    const bool opposes = wall.length > 0 && Dot(inward, ray_.heading) < -kRounding;
    if (!opposes || contact.last <= wall_distance_) return;
    wall_distance_ = contact.last;
    wall_normal_ = mesh_.ToPoint({inward, 0});
  }

  void Finish() {
    finding().blocked = miss_.first;
    if (finding().end.node != kNoNode) return;
    const auto [distance, polygon] = furthest_;
    finding().end = {polygon, mesh_.ToPoint(mesh_.Clamp(polygon, ray_.At(distance)))};
    finding().normal = wall_normal_;
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  Spot to_;
  double height_tolerance_;
  Ray ray_;
  std::priority_queue<Mark, std::vector<Mark>, std::greater<>> waiting_;
  absl::flat_hash_set<PolygonId> seen_;
  Mark furthest_;
  Miss miss_{true, kInfinity};
  double wall_distance_ = -kInfinity;
  std::optional<Point> wall_normal_;
};

}  // namespace

std::unique_ptr<Probe> MakeRay(const MeshView& view, const RayProblem& ray,
                               const Allowance& allowance) {
  return std::make_unique<MeshRay>(view, ray.from, ray.to, ray.height_tolerance, allowance);
}

}  // namespace waypost
