#include "server/graph/navmesh/funnel.h"

#include <algorithm>

namespace waypost {
namespace {

constexpr double kHairsOffCourse = 100;

bool LiesOn(const Gate& gate, Flat at, double hairs = 1) {
  const double share = NearestShare(gate.left.at, gate.right.at, at);
  const Flat off = Between(gate.left, gate.right, share).at - at;
  const double most = hairs * Hair(at);
  return Dot(off, off) <= most * most;
}

// Whether `point` is to the left of the ray by more than rounding.
bool IsLeftOf(Flat apex, Flat through, Flat point) {
  const double turn = Turn(apex, through, point);
  return turn > 0 && turn > Hair(apex) * (Distance(apex, through) + Distance(apex, point));
}

struct Apex {
  size_t gate = 0;
  Spot spot;
};

Apex NextApex(std::span<const Gate> gates, const Apex& last) {
  const Flat apex = last.spot.at;
  size_t first = last.gate + 1;
  // From a point of a gate, all that lies behind it is in sight.
  while (first + 1 < gates.size() && LiesOn(gates[first], apex)) ++first;
  size_t left = first;
  size_t right = first;
  for (size_t i = first + 1; i < gates.size(); ++i) {
    if (Turn(apex, gates[right].right.at, gates[i].right.at) >= 0) {
      if (IsLeftOf(apex, gates[left].left.at, gates[i].right.at)) return {left, gates[left].left};
      right = i;
    }
    if (Turn(apex, gates[left].left.at, gates[i].left.at) <= 0) {
      if (IsLeftOf(apex, gates[i].left.at, gates[right].right.at))
        return {right, gates[right].right};
      left = i;
    }
  }
  return {gates.size() - 1, gates.back().left};
}

// `from` is where the line crossed the gate before.
Spot CrossingOf(const Gate& gate, Flat from, Flat to) {
  const double left = Turn(from, to, gate.left.at);
  const double right = Turn(from, to, gate.right.at);
  const bool along = LiesOn(gate, from) || left - right <= Hair(from) * Distance(from, to);
  return Between(gate.left, gate.right,
                 along ? NearestShare(gate.left.at, gate.right.at, from)
                       : std::clamp(left / (left - right), 0.0, 1.0));
}

}  // namespace

std::vector<Crossing> PullString(std::span<const Gate> gates) {
  std::vector<Crossing> crossings;
  crossings.reserve(gates.size());
  Apex bend{0, gates.front().left};
  crossings.push_back({bend.spot, true});
  while (bend.gate + 1 < gates.size()) {
    bend = NextApex(gates, bend);
    while (crossings.size() < bend.gate) {
      const Spot from = crossings.back().spot;
      const Spot crossing = CrossingOf(gates[crossings.size()], from.at, bend.spot.at);
      // A wedge without width cannot tell a gate that is in line with it from one that is on the
      // way. The line turns at such a gate.
      if (!LiesOn({from, bend.spot}, crossing.at, kHairsOffCourse)) {
        bend = {crossings.size(), crossing};
        break;
      }
      crossings.push_back({crossing});
    }
    crossings.push_back({bend.spot, true});
  }
  return crossings;
}

}  // namespace waypost
