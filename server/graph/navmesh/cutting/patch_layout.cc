#include "server/graph/navmesh/cutting/patch_layout.h"

#include <algorithm>
#include <tuple>

namespace waypost {
namespace {

PatchDraft::Side LeadingOut(const PatchedMesh& below, Flat start, Flat end, SideId source,
                            uint32_t number, bool only) {
  const PatchedMesh::Flags flags = below.flags(source);
  // With two ways in, a path may go through.
  return {start,  end,         kNoNode,     source,
          number, flags.forks, flags.folds, only && below.IsMarkedDeadEnd(source)};
}

}  // namespace

SideId HostOf(const PatchedMesh& mesh, SideId branch) {
  const Flat middle = Between(mesh.start(branch), mesh.end(branch), 0.5);
  return std::ranges::min(mesh.outline(mesh.polygon_of(branch)), {}, [&](SideId id) {
    const Flat from = mesh.start(id);
    const Flat to = mesh.end(id);
    return Distance(middle, Between(from, to, NearestShare(from, to, middle))) +
           (mesh.flags(id).forks ? 0 : 1e3 * Hair(middle));
  });
}

void PatchLayout::ListSpans(const PatchedMesh& below, SideId id, const Division* division,
                            std::vector<Span>& spans) {
  spans.clear();
  if (division == nullptr) return spans.push_back({});
  const bool branch = below.flags(id).branch;
  const SideId host = branch ? HostOf(below, id) : id;
  const uint32_t along = host - below.first_side(below.polygon_of(id));
  // Where the side starts and ends on its host.
  const double first =
      branch ? NearestShare(below.start(host), below.end(host), below.start(id)) : 0;
  const double last = branch ? NearestShare(below.start(host), below.end(host), below.end(id)) : 1;
  for (uint32_t i = 0; i < division->sides.size(); ++i) {
    const Division::Side& side = division->sides[i];
    if (side.along != along) continue;
    if (first == last) {
      if (spans.empty() && side.from <= first && first <= side.to) spans.push_back({0, 1, i});
      continue;
    }
    const auto [from, to] =
        std::minmax({(side.from - first) / (last - first), (side.to - first) / (last - first)});
    if (to > 0 && from < 1) spans.push_back({std::max(from, 0.0), std::min(to, 1.0), i});
  }
  std::ranges::sort(spans, {}, [](const Span& span) { return std::tie(span.from, span.to); });
}

void PatchLayout::AddStretches(const PatchedMesh& below, SideId id, const Division& own,
                               Divisions neighbours, double (*slack)(Flat)) {
  ListSpans(below, id, &own, ours_);
  if (ours_.empty()) return;
  const SideId twin = below.twin(id);
  ListSpans(below, twin, neighbours(below.polygon_of(twin)), theirs_);
  // All sums are made along the lower of the two sides, so that both polygons round alike.
  const SideId lower = std::min(id, twin);
  const double least = slack(below.start(lower)) / Distance(below.start(lower), below.end(lower));
  const auto along_lower = [&](const Span& span, bool is_lower) {
    return is_lower ? std::pair(span.from, span.to) : std::pair(1 - span.to, 1 - span.from);
  };
  const size_t first = stretches_.size();
  for (const Span& ours : ours_) {
    const auto [our_from, our_to] = along_lower(ours, id == lower);
    for (auto theirs = theirs_.rbegin(); theirs != theirs_.rend(); ++theirs) {
      const auto [their_from, their_to] = along_lower(*theirs, twin == lower);
      const double from = std::max(our_from, their_from);
      const double to = std::min(our_to, their_to);
      if (to - from <= least && (from > 0 || to < 1)) continue;
      // A corner that both have is not doubled.
      const bool starts = from - our_from <= least / 2;
      const bool ends = our_to - to <= least / 2;
      const Span span =
          id == lower ? Span{starts ? ours.from : from, ends ? ours.to : to, ours.side}
                      : Span{ends ? ours.from : 1 - to, starts ? ours.to : 1 - from, ours.side};
      stretches_.push_back({span, id, static_cast<uint32_t>(stretches_.size() - first)});
    }
  }
  if (stretches_.size() == first + 1) stretches_.back().only = true;
}

bool PatchLayout::Append(const PatchedMesh& below, PolygonId polygon, const Division& own,
                         Divisions neighbours, double (*slack)(Flat), PatchDraft& draft) {
  stretches_.clear();
  size_t open = 0;
  for (const SideId id : below.sides(polygon)) {
    if (below.is_wall(id)) continue;
    ++open;
    AddStretches(below, id, own, neighbours, slack);
  }
  const bool same = own.whole && stretches_.size() == open &&
                    std::ranges::all_of(stretches_, [](const Stretch& stretch) {
                      return stretch.only && stretch.span.from == 0 && stretch.span.to == 1;
                    });
  std::ranges::sort(stretches_, {}, [](const Stretch& stretch) {
    return std::tie(stretch.span.side, stretch.source, stretch.number);
  });

  const size_t first_new = draft.sides.size();
  numbers_.resize(own.sides.size());
  for (const auto& [first, end, state] : own.pieces) {
    const auto first_side = static_cast<uint32_t>(draft.sides.size());
    for (uint32_t side = first; side < end; ++side) {
      numbers_[side] = static_cast<uint32_t>(draft.sides.size());
      AppendSide(below, own, side, own.sides[side + 1 < end ? side + 1 : first].start, draft);
    }
    draft.pieces.push_back(
        {first_side, static_cast<uint32_t>(draft.sides.size()) - first_side, state});
    if (below.sides(polygon).size() == below.outline(polygon).size()) continue;
    for (const auto& [span, source, number, only] : stretches_) {
      if (span.side < first || span.side >= end || !below.flags(source).branch) continue;
      const Flat a = below.start(source);
      const Flat b = below.end(source);
      draft.sides.push_back(LeadingOut(below, Between(a, b, span.from), Between(a, b, span.to),
                                       source, number, only));
    }
  }
  for (PatchDraft::Side& side : std::span(draft.sides).subspan(first_new)) {
    if (side.twin != kNoNode) side.twin = numbers_[side.twin];
  }
  return !same;
}

void PatchLayout::AppendSide(const PatchedMesh& below, const Division& own, uint32_t side, Flat end,
                             PatchDraft& draft) const {
  const Division::Side& whole = own.sides[side];
  Flat at = whole.start;
  double share = whole.from;
  bool forks = false;
  const auto on_side = std::ranges::equal_range(
      stretches_, side, {}, [](const Stretch& stretch) { return stretch.span.side; });
  const size_t first = draft.sides.size();
  for (const auto& [span, source, number, only] : on_side) {
    forks = forks || below.flags(source).forks;
    if (below.flags(source).branch) continue;
    const auto go_to = [&, id = source](double next) {
      share = next;
      return std::exchange(at,
                           next == whole.to ? end : Between(below.start(id), below.end(id), next));
    };
    if (span.from > share) {
      const Flat start = go_to(span.from);
      draft.sides.push_back({start, at});
    }
    const Flat start = go_to(span.to);
    draft.sides.push_back(LeadingOut(below, start, at, source, number, only));
  }
  if (draft.sides.size() == first || share < whole.to) draft.sides.push_back({at, end, whole.twin});
  for (PatchDraft::Side& part : std::span(draft.sides).subspan(first)) part.forks = forks;
}

}  // namespace waypost
