#include "server/graph/navmesh/builder/side_overlap.h"

#include <utility>

namespace waypost {
namespace {

struct FlatSide {
  FlatSide(const MeshDraft& draft, SideId id)
      : from(draft.start(id).at), to(draft.end(id).at), length(Distance(from, to)) {}

  double ShareOf(Flat point) const { return NearestShare(from, to, point); }
  Flat NearestTo(Flat point) const { return Between(Spot{from}, Spot{to}, ShareOf(point)).at; }
  // The length of this side that lies across from `other`.
  double Overlap(const FlatSide& other) const {
    return length * std::abs(ShareOf(other.from) - ShareOf(other.to));
  }

  Flat from;
  Flat to;
  double length;
};

std::pair<FlatSide, FlatSide> LongerAndShorter(const FlatSide& a, const FlatSide& b) {
  return a.length >= b.length ? std::pair{a, b} : std::pair{b, a};
}

double AllowedGap(const MeshDraft& draft, double run, double rounding) {
  return 0.02 * run + 8 * rounding + 2 * (kBakerRounding + draft.content.weld_distance);
}

SideStretch StretchFacing(const FlatSide& side, const FlatSide& facing, double slack) {
  Flat first = facing.from;
  Flat last = facing.to;
  if (Dot(side.to - side.from, last - first) < 0) std::swap(first, last);
  // Of two sides that are apart and not quite parallel, each seems to overhang the other.
  const double skew =
      std::abs(Cross(side.to - side.from, last - first)) / (side.length * facing.length);
  const auto margin = [&](Flat end) {
    return (slack + 2 * skew * std::abs(Turn(side.from, side.to, end)) / side.length) / side.length;
  };
  SideStretch stretch{side.ShareOf(first), side.ShareOf(last)};
  if (stretch.from <= margin(first)) stretch.from = 0;
  if (stretch.to >= 1 - margin(last)) stretch.to = 1;
  return stretch;
}

}  // namespace

bool HaveSameEnds(const MeshDraft& draft, SideId a, SideId b) {
  const Flat from = draft.start(a).at;
  const Flat to = draft.end(a).at;
  return (from == draft.end(b).at && to == draft.start(b).at) ||
         (from == draft.start(b).at && to == draft.end(b).at);
}

bool LieAlongOneLine(const MeshDraft& draft, SideId a, SideId b) {
  const auto [longer, shorter] = LongerAndShorter({draft, a}, {draft, b});
  const double rounding = FloatRounding(longer.from, longer.to);
  const double overlap = longer.Overlap(shorter);
  for (const Flat end : {shorter.from, shorter.to}) {
    if (std::abs(Turn(longer.from, longer.to, end)) >
        AllowedGap(draft, longer.length, rounding) * longer.length) {
      return false;
    }
    // Sides are cut down to their overlap, and must still pass when they are uploaded like that.
    const Flat near = longer.NearestTo(end);
    if (overlap > 0 &&
        Distance(near, shorter.NearestTo(near)) > AllowedGap(draft, overlap, rounding)) {
      return false;
    }
  }
  return true;
}

std::optional<SideJoin> OverlapOf(const MeshDraft& draft, SideId a, SideId b) {
  const FlatSide first(draft, a);
  const FlatSide second(draft, b);
  const auto [longer, shorter] = LongerAndShorter(first, second);
  const double rounding = std::max(FloatRounding(longer.from, longer.to),
                                   std::min(kBakerRounding, shorter.length / 100));
  if (shorter.length == 0) {
    // The upright sides of two risers meet in one place.
    const double apart = std::max(Distance(shorter.from, longer.from),  //
                                  Distance(shorter.from, longer.to));
    return apart <= 2 * rounding ? std::optional(SideJoin{a, b}) : std::nullopt;
  }
  const double overlap = longer.Overlap(shorter);
  if (overlap <= std::min(rounding, shorter.length / 4)) return std::nullopt;
  for (const Flat end : {shorter.from, shorter.to}) {
    // An overlap that only the rounding of a far end accounts for is none.
    const Flat near = longer.NearestTo(end);
    if (Distance(near, shorter.NearestTo(near)) >
        AllowedGap(draft, overlap, FloatRounding(near, near))) {
      return std::nullopt;
    }
  }
  const double slack = std::min(rounding + draft.content.weld_distance, overlap / 4);
  const SideJoin join{a, b, StretchFacing(first, second, slack),
                      StretchFacing(second, first, slack), slack};
  if (join.on_a.from < join.on_a.to && join.on_b.from < join.on_b.to) return join;
  return std::nullopt;
}

bool JoinSides(MeshDraft& draft, SideId a, SideId b, bool may_fork) {
  if (draft.content.sides[a].twin == b) return true;
  if (HaveSameEnds(draft, a, b)) {
    draft.AddTwins(a, b, may_fork);
  } else if (!LieAlongOneLine(draft, a, b)) {
    return false;
  } else if (std::optional<SideJoin> overlap = OverlapOf(draft, a, b)) {
    overlap->may_fork = may_fork;
    draft.AddJoin(*overlap);
  }
  return true;
}

}  // namespace waypost
