#include "server/graph/navmesh/funnel.h"

#include <algorithm>

namespace waypost {
namespace {

constexpr double kHairsOffCourse = 100;

bool LiesOn(const Gate& gate, Flat at, double hairs = 1) {
  const double most = hairs * Hair(at);
  const Flat along = gate.right - gate.left;
  const double turn = Cross(along, at - gate.left);
  if (turn * turn > most * most * Dot(along, along)) return false;
  const Flat off = Between(gate.left, gate.right, NearestShare(gate.left, gate.right, at)) - at;
  return Dot(off, off) <= most * most;
}

// Whether `point` is to the left of the ray by more than rounding.
bool IsLeftOf(Flat apex, Flat through, Flat point) {
  const double turn = Turn(apex, through, point);
  return turn > 0 && turn > Hair(apex) * (Distance(apex, through) + Distance(apex, point));
}

GateBend NextApex(std::span<const Gate> gates, const GateBend& last) {
  const Flat apex = last.at;
  uint32_t first = last.gate + 1;
  // From a point of a gate, all that lies behind it is in sight.
  while (first + 1 < gates.size() && LiesOn(gates[first], apex)) ++first;
  uint32_t left = first;
  uint32_t right = first;
  for (uint32_t i = first + 1; i < gates.size(); ++i) {
    if (Turn(apex, gates[right].right, gates[i].right) >= 0) {
      if (IsLeftOf(apex, gates[left].left, gates[i].right)) return {left, gates[left].left};
      right = i;
    }
    if (Turn(apex, gates[left].left, gates[i].left) <= 0) {
      if (IsLeftOf(apex, gates[i].left, gates[right].right)) return {right, gates[right].right};
      left = i;
    }
  }
  return {static_cast<uint32_t>(gates.size() - 1), gates.back().left};
}

// A wedge without width cannot tell a gate that is in line with it from one that is on the way. The
// line turns at such a gate.
GateBend FirstGateMissed(std::span<const Gate> gates, const GateBend& from, const GateBend& to) {
  const Flat way = to.at - from.at;
  const double slack = Hair(from.at) * (std::abs(way.x) + std::abs(way.y));
  for (uint32_t i = from.gate + 1; i < to.gate; ++i) {
    const Gate& gate = gates[i];
    if (Cross(way, gate.left - from.at) > slack && Cross(way, gate.right - from.at) < -slack) {
      continue;
    }
    if (gate.left == from.at || gate.right == from.at || gate.left == to.at ||
        gate.right == to.at) {
      continue;
    }
    const Flat crossing = CrossingOf(gate, from.at, to.at);
    if (!LiesOn({from.at, to.at}, crossing, kHairsOffCourse)) return {i, crossing};
  }
  return to;
}

}  // namespace

Flat CrossingOf(const Gate& gate, Flat from, Flat to) {
  const double left = Turn(from, to, gate.left);
  const double right = Turn(from, to, gate.right);
  const bool along =
      LiesOn(gate, from) || std::abs(left - right) <= Hair(from) * Distance(from, to);
  return Between(gate.left, gate.right,
                 along ? NearestShare(gate.left, gate.right, from)
                       : std::clamp(left / (left - right), 0.0, 1.0));
}

void PullString(std::span<const Gate> gates, std::vector<GateBend>& bends) {
  bends.clear();
  for (GateBend bend{0, gates.front().left}; bend.gate + 1 < gates.size();) {
    GateBend next = NextApex(gates, bend);
    // The line to a gate that was missed may in turn miss those before it.
    for (uint32_t aim = kNoNode; aim != next.gate;) {
      aim = next.gate;
      next = FirstGateMissed(gates, bend, next);
    }
    bend = bends.emplace_back(next);
  }
}

}  // namespace waypost
