#include "server/graph/navmesh/erosion/eroder.h"

#include <algorithm>
#include <bit>
#include <new>

namespace waypost {
namespace {

constexpr uint32_t kMostRemembered = 4096;

double ErodedSlack(Flat at) { return 16 * Hair(at); }

}  // namespace

const PatchDraft* Eroder::Draft(const Navmesh& graph, PolygonId origin, Surroundings surroundings) {
  const PatchedMesh& below = graph.patched();
  draft_.Clear();
  bool differs = false;
  below.ForEachPiece(origin, [&](PolygonId polygon) {
    own_ = Divide(graph, polygon, surroundings);
    const auto neighbours = [&](PolygonId other) { return &Divide(graph, other, surroundings); };
    differs |= layout_.Append(below, polygon, own_, neighbours, ErodedSlack, draft_);
  });
  return differs || below.PatchOf(origin) != nullptr ? &draft_ : nullptr;
}

const Division& Eroder::Divide(const Navmesh& graph, PolygonId polygon, Surroundings surroundings) {
  const PatchedMesh& below = graph.patched();
  if (known_.empty()) {
    known_.resize(std::clamp(std::bit_ceil(below.polygon_limit()), 64U, kMostRemembered));
  }
  Known& known = known_[polygon & (known_.size() - 1)];
  const uint64_t around = surroundings(below.origin(polygon));
  if (known.polygon == polygon && known.surroundings == around) return known.division;

  known.polygon = kNoNode;
  known.division.Clear();
  const auto usable = [&](PolygonId other) {
    return other != kNoNode && UnitCostOf(mobility_, graph.state(other)) != kInfinity;
  };
  if (usable(polygon) && margins_.Find(below, usable, polygon, radius_)) {
    double hair = 0;
    for (const Flat corner : margins_.outline()) hair = std::max(hair, Hair(corner));
    const auto removes = [](size_t /*area*/, const PolygonState& /*state*/) {
      return std::optional<PolygonState>();
    };
    if (!cutter_.Cut(margins_.outline(), graph.state(polygon), margins_.areas(), removes,
                     {2 * hair, 4 * hair}, known.division)) {
      throw std::bad_alloc();
    }
  }
  known.polygon = polygon;
  known.surroundings = around;
  return known.division;
}

}  // namespace waypost
