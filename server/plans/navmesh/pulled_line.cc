#include <algorithm>
#include <utility>

#include "server/graph/navmesh/funnel.h"
#include "server/plans/agent/sent_line.h"
#include "server/search/navmesh/line_tracer.h"

namespace waypost {
namespace {

// A taut path over a navmesh. Its cost is as seen from above.
class PulledLine final : public SentLine {
 public:
  PulledLine(std::vector<MeshLeg> legs, Flat position)
      : legs_(std::move(legs)), position_(position) {}

  NodeId end() const override { return legs_.back().polygon; }

  bool Advance(const View& /*view*/, NodeId node) override {
    const auto is_walk_on = [node](const MeshLeg& leg) {
      return leg.polygon == node && leg.link == kNoEdge;
    };
    const auto first = std::ranges::find_if(legs_, is_walk_on);
    if (first == legs_.end()) return false;
    legs_.erase(legs_.begin(), first);
    return true;
  }

  void SetPosition(Flat position) override { position_ = position; }

  bool Retrace(const View& before, const View& after, const Place& start) override {
    const PatchedMesh& old = std::get<MeshView>(before).mesh();
    const auto& view = std::get<MeshView>(after);
    MeshPlace here{start.node, view.mesh().ToSpot(start.at).at};
    if (here.polygon == kNoNode || !IsAt(here.at, position_)) return false;
    const auto stands = [&](PolygonId polygon) {
      return (!old.is_piece(polygon) || old.pool() == view.mesh().pool()) &&
             view.mesh().Has(polygon);
    };
    std::vector<MeshLeg> legs;
    PolygonId last = legs_.front().polygon;
    for (const MeshLeg& leg : legs_) {
      if (leg.link != kNoEdge) {
        const Mesh::Link& link = view.mesh().links()[leg.link];
        if (view.LinkCost(leg.link) == kInfinity || link.end.at != leg.end ||
            !IsAt(link.start.at, here.at) || !Walk(view, here, {link.edge.from, here.at}, legs)) {
          return false;
        }
        legs.push_back({link.edge.to, leg.end, leg.link});
      } else if (here.polygon == last && stands(last) && stands(leg.polygon)) {
        legs.push_back(leg);
      } else if (!Walk(view, here, {PieceAt(view, old.origin(leg.polygon), leg.end), leg.end},
                       legs)) {
        return false;
      }
      last = leg.polygon;
      here = {legs.back().polygon, leg.end};
    }
    legs_ = std::move(legs);
    return true;
  }

  double Cost(const View& view) const override {
    const auto& mesh = std::get<MeshView>(view);
    double total = 0;
    Flat at = position_;
    for (const MeshLeg& leg : legs_) {
      if (!mesh.CanUse(leg.polygon)) return kInfinity;
      total += leg.link != kNoEdge ? mesh.LinkCost(leg.link)
                                   : mesh.UnitCost(leg.polygon) * Distance(at, leg.end);
      at = leg.end;
    }
    return total;
  }

 private:
  static bool IsAt(Flat a, Flat b) { return Distance(a, b) <= 100 * Hair(a); }

  // kNoNode if the agent cannot be there.
  static PolygonId PieceAt(const MeshView& view, PolygonId origin, Flat at) {
    const Patch* patch = view.mesh().PatchOf(origin);
    if (patch == nullptr) return origin;
    const auto place = view.mesh().NearestPiece(
        *patch, at, [&view](PolygonId polygon) { return view.CanUse(polygon); });
    return place && IsAt(place->at, at) ? place->polygon : kNoNode;
  }

  // Appends the legs of a straight line, if it can be walked.
  static bool Walk(const MeshView& view, const MeshPlace& from, const MeshPlace& to,
                   std::vector<MeshLeg>& legs) {
    LineTracer tracer;
    int64_t budget = INT64_MAX;
    if (to.polygon == kNoNode || !tracer.Trace(view, from, to, std::nullopt, budget)) return false;
    PolygonId polygon = from.polygon;
    for (const Step step : tracer.steps()) {
      legs.push_back({std::exchange(polygon, step.node),
                      CrossingOf(GateInto(view.mesh(), step.edge), from.at, to.at)});
    }
    legs.push_back({to.polygon, to.at});
    return true;
  }

  std::vector<MeshLeg> legs_;
  Flat position_;
};

}  // namespace

std::unique_ptr<SentLine> MakeSentLine(const MeshView& /*view*/, Shaping& shaping) {
  if (shaping.result.turns.empty() || shaping.legs.empty()) return nullptr;
  return std::make_unique<PulledLine>(std::move(shaping.legs), shaping.result.turns.front().at);
}

}  // namespace waypost
