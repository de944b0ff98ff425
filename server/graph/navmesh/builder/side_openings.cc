#include "server/graph/navmesh/builder/side_openings.h"

#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"

namespace waypost {

absl::StatusOr<SideOpenings> SideOpenings::Cut(MeshDraft& draft, const std::vector<bool>& reversed,
                                               const GraphLimits& limits) {
  const auto folds = [&](SideId a, SideId b) {
    const double alignment = draft.Alignment(a, b);
    return reversed[draft.polygon(a)] == reversed[draft.polygon(b)] ? alignment > 0 : alignment < 0;
  };
  const std::vector<SideJoin> later = std::exchange(draft.joins, {});
  std::vector<Mesh::Side>& sides = draft.content.sides;
  for (SideId id = 0; id < draft.side_count(); ++id) {
    const SideId twin = sides[id].twin;
    if (twin > id || (sides[id].forks == 0 && sides[twin].forks == 0 && !folds(twin, id))) continue;
    sides[id].twin = sides[twin].twin = kNoSide;
    draft.AddJoin({twin, id});
  }
  const std::vector<SideJoin> twins = std::exchange(draft.joins, {});

  SideOpenings openings;
  absl::flat_hash_set<std::pair<SideId, SideId>> done;
  done.reserve(twins.size() + later.size());
  // Folds come last, when the outlines are final.
  for (const bool folding : {false, true}) {
    for (const std::vector<SideJoin>* joins : {&twins, &later}) {
      for (const SideJoin& join : *joins) {
        if (folds(join.a, join.b) != folding) continue;
        openings.by_side_.try_emplace(join.a);
        openings.by_side_.try_emplace(join.b);
        if ((folding && !join.may_fold) || !done.insert(std::minmax(join.a, join.b)).second)
          continue;
        RETURN_IF_ERROR(openings.Add(draft, join, folding));
        RETURN_IF_ERROR(CheckCount("joined stretches of sides", openings.all().size(),
                                   limits.max_edges, "--max-edges"));
      }
    }
  }
  return openings;
}

std::vector<double> SideOpenings::Boundaries(const OfSide& side, SideStretch stretch,
                                             double slack) const {
  std::vector<double> shares;
  auto next = std::ranges::lower_bound(side.outline, stretch.from - slack, {},
                                       [this](uint32_t i) { return openings_[i].stretch.to; });
  for (; next != side.outline.end(); ++next) {
    const auto [from, to] = openings_[*next].stretch;
    if (from > stretch.to + slack) break;
    if (shares.empty() || shares.back() != from) shares.push_back(from);
    shares.push_back(to);
  }
  for (double* end : {&stretch.from, &stretch.to}) {
    if (*end == 0 || *end == 1 || shares.empty()) continue;
    const auto gap = [end](double share) { return std::abs(share - *end); };
    if (const double nearest = std::ranges::min(shares, {}, gap); gap(nearest) <= slack) {
      *end = nearest;
    }
  }
  std::erase_if(shares, [&](double share) { return share <= stretch.from || share >= stretch.to; });
  shares.insert(shares.begin(), stretch.from);
  shares.push_back(stretch.to);
  return shares;
}

std::vector<SideOpenings::Cutpoint> SideOpenings::Cutpoints(const MeshDraft& draft,
                                                            const SideJoin& join) const {
  const Flat from = draft.start(join.a).at;
  const Flat to = draft.end(join.a).at;
  const double slack = std::max(join.slack, FloatRounding(from, to));
  const auto share_of = [&](SideId side) {
    const double length = Distance(Flat(), draft.run(side));
    return length > 0 ? join.slack / length : 0;
  };
  const std::vector<double> on_a = Boundaries(of(join.a), join.on_a, share_of(join.a));
  std::vector<double> on_b = Boundaries(of(join.b), join.on_b, share_of(join.b));
  if (draft.Alignment(join.a, join.b) <= 0) std::ranges::reverse(on_b);
  const double span_a = on_a.back() - on_a.front();
  const double span_b = on_b.back() - on_b.front();
  if (span_a == 0 || span_b == 0) return {};

  // Both lists are merged by how far along the join they are.
  const double same = std::min(slack / std::max(span_a * Distance(from, to), 1e-300), 0.25);
  std::vector<Cutpoint> cuts{{on_a.front(), on_b.front()}};
  for (size_t i = 1, j = 1; i + 1 < on_a.size() || j + 1 < on_b.size();) {
    const double a = i + 1 < on_a.size() ? (on_a[i] - on_a.front()) / span_a : kInfinity;
    const double b = j + 1 < on_b.size() ? (on_b[j] - on_b.front()) / span_b : kInfinity;
    if (std::abs(a - b) <= same) {
      cuts.push_back({on_a[i++], on_b[j++]});
    } else if (a < b) {
      cuts.push_back({on_a[i++], on_b.front() + a * span_b});
    } else {
      cuts.push_back({on_a.front() + b * span_a, on_b[j++]});
    }
  }
  cuts.push_back({on_a.back(), on_b.back()});
  return cuts;
}

bool SideOpenings::IsTaken(const OfSide& side, SideStretch stretch) const {
  const auto next = std::ranges::upper_bound(
      side.outline, stretch.from, {}, [this](uint32_t i) { return openings_[i].stretch.to; });
  return next != side.outline.end() && openings_[*next].stretch.from < stretch.to;
}

absl::Status SideOpenings::Add(const MeshDraft& draft, const SideJoin& join, bool folds) {
  const std::vector<Cutpoint> cuts = Cutpoints(draft, join);
  for (size_t i = 1; i < cuts.size(); ++i) {
    const SideStretch on_a{cuts[i - 1].on_a, cuts[i].on_a};
    const auto [from, to] = std::minmax(cuts[i - 1].on_b, cuts[i].on_b);
    const SideStretch on_b{from, to};
    if (on_a.from >= on_a.to || on_b.from >= on_b.to) continue;
    const bool taken_a = IsTaken(of(join.a), on_a);
    const bool taken_b = IsTaken(of(join.b), on_b);
    if ((taken_a || taken_b) && !join.may_fork) continue;
    RETURN_IF_ERROR(Open(draft, {join.a, folds, on_a}, folds || taken_a));
    RETURN_IF_ERROR(Open(draft, {join.b, folds, on_b}, folds || taken_b));
  }
  return absl::OkStatus();
}

absl::Status SideOpenings::Open(const MeshDraft& draft, const Opening& opening, bool branch) {
  OfSide& side = by_side_[opening.side];
  const auto index = static_cast<uint32_t>(openings_.size());
  openings_.push_back(opening);
  if (branch) {
    side.branches.push_back(index);
  } else {
    const auto next =
        std::ranges::upper_bound(side.outline, opening.stretch.from, {},
                                 [this](uint32_t i) { return openings_[i].stretch.from; });
    side.outline.insert(next, index);
  }
  if (side.branches.size() <= kMaxBranchesPerSide && side.outline.size() <= kMaxPolygonCorners) {
    return absl::OkStatus();
  }
  const PolygonId polygon = draft.polygon(opening.side);
  return absl::InvalidArgumentError(absl::StrCat(
      "side ", opening.side - draft.content.polygons[polygon].first_side, " of polygon ", polygon,
      " is joined to more than ", branch ? kMaxBranchesPerSide : kMaxPolygonCorners,
      branch ? " polygons that overlap others there; remove the duplicates"
             : " others; split the polygon"));
}

}  // namespace waypost
