#include "server/search/spatial/wander.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/container/inlined_vector.h"

namespace waypost {
namespace {

// SplitMix64 (Steele, Lea and Flood, 2014), whose numbers can be had in any order. The standard
// library's distributions differ between platforms.
class RandomNumbers {
 public:
  explicit RandomNumbers(uint64_t seed) : start_(Mix(seed)) {}

  uint64_t At(uint64_t index) const { return Mix(start_ + (index + 1) * 0x9e3779b97f4a7c15); }
  // From 0 up to 1.
  double NextShare() { return static_cast<double>(At(drawn_++) >> 11) * 0x1p-53; }

 private:
  static uint64_t Mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  uint64_t start_;
  uint64_t drawn_ = 0;
};

// Each node draws a number, and the lowest wins.
template <typename AnyView>
class NodeWander final : public Probe {
 public:
  static constexpr uint64_t kClockInterval = 128;

  NodeWander(const AnyView& view, const Footing& origin, double radius, uint64_t seed,
             const Allowance& allowance)
      : Probe(allowance), view_(view), centre_(origin.position), radius_(radius), random_(seed) {
    BeginSearch(view.node_count(), origin.node, scratch());
    finding().end = origin;
  }

  SearchStatus Continue(Clock::time_point pause_at) override {
    return Flood(*this, kInfinity, pause_at, [this](NodeId node) {
      if (Away(node) <= radius_ && random_.At(node) <= lowest_) {
        lowest_ = random_.At(node);
        finding().end = {node, view_.graph().position(node)};
      }
    });
  }

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    view_.ForEachMove(node, [&](NodeId next, double /*cost*/) {
      if (!scratch().nodes.reached(next) && Away(next) <= kWanderLeeway * radius_) visit(next, 1);
    });
  }

 private:
  double Away(NodeId node) const { return Distance(view_.graph().position(node), centre_); }

  const AnyView& view_;
  Point centre_;
  double radius_;
  RandomNumbers random_;
  uint64_t lowest_ = ~uint64_t{0};
};

using Outline = absl::InlinedVector<Flat, 16>;

// The part of a convex outline that is at most `limit` along `axis`.
Outline CutOff(const Outline& outline, Flat axis, double limit) {
  Outline kept;
  for (size_t i = 0; i < outline.size(); ++i) {
    const Flat from = outline[i];
    const Flat to = outline[(i + 1) % outline.size()];
    const double a = Dot(from, axis) - limit;
    const double b = Dot(to, axis) - limit;
    if (a <= 0) kept.push_back(from);
    if ((a <= 0) != (b <= 0)) kept.push_back(from + (to - from) * (a / (a - b)));
  }
  return kept;
}

// Twice the area of the triangle of an outline's fan that ends at corner `last`.
double FanArea(const Outline& outline, size_t last) {
  return std::max(Turn(outline[0], outline[last - 1], outline[last]), 0.0);
}

// Draws points from the parts of the polygons in the square round the radius, until one is within
// it. So the size of a polygon does not matter.
class MeshWander final : public Probe {
 public:
  static constexpr uint64_t kClockInterval = 32;

  MeshWander(const MeshView& view, const Footing& origin, double radius, uint64_t seed,
             const Allowance& allowance)
      : Probe(allowance),
        view_(view),
        mesh_(view.mesh()),
        origin_(origin.position),
        centre_(mesh_.ToSpot(origin.position).at),
        radius_(radius),
        random_(seed) {
    BeginSearch(view.node_count(), origin.node, scratch());
    finding().end = origin;
  }

  SearchStatus Continue(Clock::time_point pause_at) override {
    const SearchStatus status =
        Flood(*this, kInfinity, pause_at, [this](PolygonId polygon) { Collect(polygon); });
    if (status != SearchStatus::kFound || patches_.empty()) return status;
    return Repeat(pause_at, [this] { return !Draw() && ++draws_ < kMaxDraws; });
  }

  template <typename Visit>
  void Expand(PolygonId polygon, NodeId /*parent*/, Visit visit) const {
    const auto near = [&](Flat at) { return Distance(at, centre_) <= kWanderLeeway * radius_; };
    for (const SideId id : mesh_.sides(polygon)) {
      const Flat from = mesh_.start(id);
      const Flat to = mesh_.end(id);
      if (view_.CanUse(mesh_.neighbour(id)) &&
          near(Between(from, to, NearestShare(from, to, centre_)))) {
        visit(mesh_.neighbour(id), 1);
      }
    }
    for (const uint32_t id : mesh_.LinksFrom(polygon)) {
      const Mesh::Link& link = mesh_.links()[id];
      if (view_.LinkCost(id) != kInfinity && near(link.start.at) && near(link.end.at))
        visit(link.edge.to, 1);
    }
  }

 private:
  // Draws miss in the corners of the square and on floors out of range. After this many the agent
  // stays where it is.
  static constexpr int kMaxDraws = 1024;

  struct Patch {
    PolygonId polygon;
    double area_so_far;  // Doubled, and with its own.
  };

  // Relative to the centre.
  Outline InSquare(PolygonId polygon) const {
    Outline outline;
    for (const SideId id : mesh_.outline(polygon)) {
      outline.push_back(mesh_.start(id) - centre_);
    }
    for (const Flat axis : {Flat{1, 0}, Flat{0, 1}, Flat{-1, 0}, Flat{0, -1}}) {
      outline = CutOff(outline, axis, radius_);
    }
    return outline;
  }

  void Collect(PolygonId polygon) {
    const Outline outline = InSquare(polygon);
    double area = 0;
    for (size_t last = 2; last < outline.size(); ++last) area += FanArea(outline, last);
    if (area == 0) return;
    patches_.push_back({polygon, area + (patches_.empty() ? 0 : patches_.back().area_so_far)});
  }

  bool Draw() {
    double area = random_.NextShare() * patches_.back().area_so_far;
    const auto patch = std::ranges::lower_bound(patches_, area, {}, &Patch::area_so_far);
    const Outline outline = InSquare(patch->polygon);
    size_t last = outline.size() - 1;
    for (area = patch->area_so_far - area; last > 2 && area > FanArea(outline, last); --last) {
      area -= FanArea(outline, last);
    }
    double u = random_.NextShare();
    double v = random_.NextShare();
    if (u + v > 1) {
      u = 1 - u;
      v = 1 - v;
    }
    const Flat offset = outline[0] * (1 - u - v) + outline[last - 1] * u + outline[last] * v;
    const Point point = mesh_.ToPoint(mesh_.Clamp(patch->polygon, centre_ + offset));
    if (Distance(point, origin_) > radius_) return false;
    finding().end = {patch->polygon, point};
    return true;
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  Point origin_;
  Flat centre_;
  double radius_;
  RandomNumbers random_;
  std::vector<Patch> patches_;
  int draws_ = 0;
};

template <typename AnyView>
struct WanderOn {
  using Type = NodeWander<AnyView>;
};
template <>
struct WanderOn<MeshView> {
  using Type = MeshWander;
};

}  // namespace

std::unique_ptr<Probe> MakeWander(const View& view, const Footing& origin, double radius,
                                  uint64_t seed, const Allowance& allowance) {
  return std::visit(
      [&]<typename AnyView>(const AnyView& kind) -> std::unique_ptr<Probe> {
        return std::make_unique<typename WanderOn<AnyView>::Type>(kind, origin, radius, seed,
                                                                  allowance);
      },
      view);
}

}  // namespace waypost
