#include "server/graph/navmesh/builder/side_matching.h"

#include <array>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "absl/hash/hash.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/navmesh/box_tree.h"
#include "server/graph/navmesh/builder/side_overlap.h"

namespace waypost {
namespace {

// Sides nearer than this share of their length are hard to tell apart.
constexpr double kNearShare = 0.01;

absl::Status TooManyOnSide(const MeshDraft& draft, SideId id) {
  const PolygonId polygon = draft.polygon(id);
  return absl::InvalidArgumentError(absl::StrCat(
      "side ", id - draft.content.polygons[polygon].first_side, " of polygon ", polygon,
      " is also a side of more than ", kMaxBranchesPerSide, " others; remove the duplicates"));
}

// Sides by their two corners, in either order.
struct SideCorners {
  std::array<double, 6> Of(SideId id) const {
    Spot a = draft->start(id);
    Spot b = draft->end(id);
    if (std::tie(b.at.x, b.at.y, b.height) < std::tie(a.at.x, a.at.y, a.height)) std::swap(a, b);
    return {a.at.x, a.at.y, a.height, b.at.x, b.at.y, b.height};
  }
  size_t operator()(SideId id) const { return absl::Hash<std::array<double, 6>>()(Of(id)); }
  bool operator()(SideId a, SideId b) const { return Of(a) == Of(b); }

  const MeshDraft* draft;
};

// Two floors that leave a side the same way are one above the other, and do not meet there.
bool AreStacked(const MeshDraft& draft, SideId a, SideId b) {
  return draft.OnSameSide(a, b) && !draft.shape(a).sliver() && !draft.shape(b).sliver();
}

absl::Status JoinEachPair(MeshDraft& draft, std::span<const SideId> sides) {
  if (sides.size() > kMaxBranchesPerSide + 1) return TooManyOnSide(draft, sides[0]);
  const bool stacked = std::ranges::all_of(
      sides.subspan(1), [&](SideId other) { return AreStacked(draft, sides[0], other); });
  for (size_t i = 0; i < sides.size(); ++i) {
    for (const SideId other : sides.subspan(i + 1)) {
      if (draft.polygon(sides[i]) == draft.polygon(other)) continue;
      if (sides.size() == 2 && !stacked) {
        draft.AddTwins(sides[i], other);
      } else {
        draft.AddJoin({.a = sides[i], .b = other, .may_fold = !stacked});
      }
    }
  }
  return absl::OkStatus();
}

absl::Status MatchExactly(MeshDraft& draft) {
  // Each side's successor among those with its corners.
  std::vector<SideId> next(draft.side_count(), kNoSide);
  {
    absl::flat_hash_set<SideId, SideCorners, SideCorners> firsts(0, {&draft}, {&draft});
    firsts.reserve(draft.side_count());
    for (SideId id = 0; id < draft.side_count(); ++id) {
      // A corner that is listed twice is no way through.
      if (draft.start(id) == draft.end(id)) continue;
      const auto [first, is_new] = firsts.insert(id);
      if (!is_new) next[id] = std::exchange(next[*first], id);
    }
  }
  std::vector<SideId> sides;
  for (SideId first = 0; first < draft.side_count(); ++first) {
    if (next[first] == kNoSide) continue;
    sides.clear();
    for (SideId id = first; id != kNoSide; id = std::exchange(next[id], kNoSide)) {
      sides.push_back(id);
    }
    std::ranges::sort(sides);
    RETURN_IF_ERROR(JoinEachPair(draft, sides));
  }
  return absl::OkStatus();
}

// The sides that may still be a wall somewhere, in order.
std::vector<SideId> UnmatchedSides(const MeshDraft& draft) {
  std::vector<bool> matched(draft.side_count());
  for (const SideJoin& join : draft.joins) {
    if (join.may_fold && join.on_a.whole()) matched[join.a] = true;
    if (join.may_fold && join.on_b.whole()) matched[join.b] = true;
  }
  std::vector<SideId> sides;
  for (SideId id = 0; id < draft.side_count(); ++id) {
    if (!matched[id] && draft.content.sides[id].twin == kNoSide &&
        draft.start(id) != draft.end(id)) {
      sides.push_back(id);
    }
  }
  return sides;
}

Box BoxRound(const Spot& a, const Spot& b) {
  Box box;
  box.Add(ToPoint(a, UpAxis::kZ));
  box.Add(ToPoint(b, UpAxis::kZ));
  return box;
}

double RoundingOfSide(const MeshDraft& draft, SideId id) {
  const Spot from = draft.start(id);
  const Spot to = draft.end(id);
  const double height = std::max(std::abs(from.height), std::abs(to.height));
  return std::min(std::max(FloatRounding(from.at, to.at), FloatRounding(height)),
                  kNearShare * Distance(from, to));
}

// Crowded input would otherwise take time with the square of its size.
uint64_t MostComparisons(size_t sides, uint64_t each) { return (uint64_t{1} << 22) + each * sides; }

absl::Status TooCrowded(const MeshDraft& draft, SideId id, const char* remedy) {
  return absl::InvalidArgumentError(absl::StrCat(
      "polygon ", draft.polygon(id), " lies among too many unjoined sides to compare; ", remedy));
}

bool DifferByRounding(const MeshDraft& draft, SideId a, SideId b) {
  const auto apart = [&](const Spot& from, const Spot& to) {
    return std::max(Distance(draft.start(a), from), Distance(draft.end(a), to));
  };
  const double least =
      std::min(apart(draft.start(b), draft.end(b)), apart(draft.end(b), draft.start(b)));
  return least > 0 && least <= std::min(RoundingOfSide(draft, a), RoundingOfSide(draft, b));
}

absl::Status MatchWithinRounding(MeshDraft& draft) {
  const std::vector<SideId> unmatched = UnmatchedSides(draft);
  if (unmatched.empty()) return absl::OkStatus();
  const auto middle = [&draft](SideId id) {
    const Spot spot = Between(draft.start(id), draft.end(id), 0.5);
    return BoxRound(spot, spot);
  };
  const BoxTree tree(static_cast<uint32_t>(unmatched.size()),
                     [&](uint32_t i) { return middle(unmatched[i]); });
  uint64_t comparisons = 0;
  std::vector<SideId> found;
  auto next_unmatched = unmatched.begin();
  for (SideId a = 0; a < draft.side_count(); ++a) {
    const bool matched = next_unmatched == unmatched.end() || *next_unmatched != a;
    if (!matched) ++next_unmatched;
    found.clear();
    tree.Search(middle(a), RoundingOfSide(draft, a), [&](uint32_t i) {
      ++comparisons;
      const SideId b = unmatched[i];
      // A third floor may join two that match, but the far side of a sliver is not one.
      const bool wanted = matched ? !draft.shape(a).sliver() && !draft.shape(b).sliver() : a < b;
      if (wanted && draft.polygon(a) != draft.polygon(b) && DifferByRounding(draft, a, b)) {
        found.push_back(b);
      }
    });
    if (found.size() > kMaxBranchesPerSide) return TooManyOnSide(draft, a);
    if (comparisons > MostComparisons(draft.side_count(), 16)) {
      return TooCrowded(draft, a, "list the joins and set only_listed_joins");
    }
    std::ranges::sort(found);
    for (const SideId b : found) {
      draft.AddJoin({.a = a, .b = b, .may_fold = matched || !AreStacked(draft, a, b)});
    }
  }
  return absl::OkStatus();
}

struct NearSides {
  SideJoin join;
  double gap = 0;  // The widest along the overlap, beyond rounding.
};

std::optional<NearSides> FaceEachOther(const MeshDraft& draft, SideId a, SideId b, double reach) {
  if (draft.polygon(a) == draft.polygon(b) || AreStacked(draft, a, b)) return std::nullopt;
  const double length_a = Distance(draft.start(a).at, draft.end(a).at);
  const double length_b = Distance(draft.start(b).at, draft.end(b).at);
  // Short sides are within reach of each other at any angle.
  if (std::abs(draft.Alignment(a, b)) <= 0.9 * length_a * length_b) return std::nullopt;
  const auto share = [&](SideId id, const Spot& spot) {
    return NearestShare(draft.start(id).at, draft.end(id).at, spot.at);
  };
  const std::array shares{share(a, draft.start(b)), share(a, draft.end(b))};
  // Polygons that meet corner to corner overlap by a little too.
  const double overlap = length_a * std::abs(shares[0] - shares[1]);
  if (overlap <= std::min(reach, std::min(length_a, length_b) / 2)) return std::nullopt;

  const double rounding = std::max(RoundingOfSide(draft, a), RoundingOfSide(draft, b));
  double gap = 0;
  double depth = 0;
  for (const double each : shares) {
    const Spot here = Between(draft.start(a), draft.end(a), each);
    const Spot there = Between(draft.start(b), draft.end(b), share(b, here));
    const double rise = std::max(std::abs(there.height - here.height) - draft.weld_step, 0.0);
    gap = std::max(gap, Distance(Spot{here.at}, Spot{there.at, rise}) - rounding);
    const double left = Cross(draft.run(a), there.at - here.at) / length_a;
    depth = std::max(depth, (draft.shape(a).clockwise() ? -left : left) - rounding);
  }
  // The two edges of a narrow plank are near each other as well, but back to back.
  if (gap > reach || depth > std::min(draft.shape(a).width(), draft.shape(b).width()) / 2) {
    return std::nullopt;
  }
  const std::optional<SideJoin> join = OverlapOf(draft, a, b);
  return join ? std::optional(NearSides{*join, gap}) : std::nullopt;
}

// Visits the pairs of walls that are within the reach of both.
absl::Status ForEachNearPair(const MeshDraft& draft, absl::FunctionRef<double(SideId)> reach,
                             absl::FunctionRef<void(const NearSides&)> visit) {
  const std::vector<SideId> sides = UnmatchedSides(draft);
  if (sides.empty()) return absl::OkStatus();
  absl::flat_hash_set<std::pair<SideId, SideId>> joined;
  for (const SideJoin& join : draft.joins) joined.insert(std::minmax(join.a, join.b));
  const auto box = [&](SideId id) { return BoxRound(draft.start(id), draft.end(id)); };
  const BoxTree tree(static_cast<uint32_t>(sides.size()),
                     [&](uint32_t i) { return box(sides[i]); });
  uint64_t comparisons = 0;
  for (const SideId a : sides) {
    const double own_reach = reach(a);
    tree.Search(box(a), own_reach + draft.weld_step + RoundingOfSide(draft, a), [&](uint32_t i) {
      ++comparisons;
      const SideId b = sides[i];
      if (b <= a) return;
      const auto near = FaceEachOther(draft, a, b, std::min(own_reach, reach(b)));
      if (!near || joined.contains({a, b})) return;
      // One that is kept takes memory too.
      comparisons += 16;
      visit(*near);
    });
    if (comparisons > MostComparisons(sides.size(), 128)) {
      return TooCrowded(draft, a, "lower the weld distance or list the joins");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status MatchEqualSides(MeshDraft& draft) {
  RETURN_IF_ERROR(MatchExactly(draft));
  return MatchWithinRounding(draft);
}

absl::Status WeldNearSides(MeshDraft& draft) {
  std::vector<NearSides> found;
  RETURN_IF_ERROR(ForEachNearPair(
      draft, [&](SideId /*side*/) { return draft.content.weld_distance; },
      [&](const NearSides& near) { found.push_back(near); }));
  std::ranges::sort(found, {}, [](const NearSides& near) {
    return std::tie(near.gap, near.join.a, near.join.b);
  });
  for (NearSides& near : found) {
    near.join.may_fork = near.join.may_fold = false;
    draft.AddJoin(near.join);
  }
  return absl::OkStatus();
}

void WarnOfNearSides(const MeshDraft& draft, std::vector<std::string>& warnings) {
  uint64_t count = 0;
  double widest = 0;
  SideJoin first;
  const absl::Status searched = ForEachNearPair(
      draft, [&](SideId id) { return kNearShare * Distance(draft.start(id), draft.end(id)); },
      [&](const NearSides& near) {
        ++count;
        widest = std::max(widest, near.gap);
        if (std::tie(near.join.a, near.join.b) < std::tie(first.a, first.b)) first = near.join;
      });
  if (count == 0) return;
  const Spot middle =
      Between(draft.start(first.a), draft.end(first.a), (first.on_a.from + first.on_a.to) / 2);
  const Point place = ToPoint(middle, draft.content.up_axis);
  const double enough = widest > 0 ? std::pow(10, std::ceil(std::log10(widest))) : 0.001;
  warnings.push_back(absl::StrCat(
      searched.ok() ? "" : "at least ", count, count == 1 ? " pair" : " pairs",
      " of sides overlap or nearly touch without sharing their corners, and stay walls, as between "
      "polygons ",
      draft.polygon(first.a), " and ", draft.polygon(first.b), " at ", place.x, ",", place.y, ",",
      place.z, "; to join them, upload with --weld ", enough, " (weld_distance in the API)"));
}

}  // namespace waypost
