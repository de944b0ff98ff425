#include "server/search/spatial/wander.h"

#include "server/search/spatial/polygon_sampler.h"
#include "server/search/spatial/random_numbers.h"

namespace waypost {
namespace {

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
        Flood(*this, kInfinity, pause_at, [this](PolygonId polygon) { sampler_.Add(polygon); });
    if (status != SearchStatus::kFound || sampler_.empty()) return status;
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

  bool Draw() {
    const auto [polygon, offset] = sampler_.Draw(random_);
    const Point point = mesh_.ToPoint(mesh_.Clamp(polygon, centre_ + offset));
    if (Distance(point, origin_) > radius_) return false;
    finding().end = {polygon, point};
    return true;
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  Point origin_;
  Flat centre_;
  double radius_;
  RandomNumbers random_;
  PolygonSampler sampler_{mesh_, centre_, {radius_, radius_}};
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
