#include "server/graph/navmesh/cutting/mesh_cuts.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/cutting/patch_layout.h"
#include "server/graph/navmesh/cutting/polygon_cutter.h"
#include "server/graph/navmesh/cutting/solid.h"

namespace waypost {
namespace {

std::optional<PolygonState> StateInside(const Cut& cut, PolygonState state) {
  switch (cut.key.kind) {
    case Cut::Kind::kObstacle:
      return std::nullopt;
    case Cut::Kind::kPaint:
      state.traits = cut.change.AppliedTo(state.traits);
      break;
    case Cut::Kind::kDoor:
      state.shut = true;
      break;
    case Cut::Kind::kZone:
      if (cut.factor == kInfinity) return std::nullopt;
      state.traits.cost = std::min(state.traits.cost * cut.factor, kMaxMagnitude);
      break;
  }
  return state;
}

// Whether it is paint on all of the polygon that sets all that an earlier paint has.
bool Hides(const Cut& cut, const Cut& earlier) {
  const TraitChange& now = cut.change;
  const TraitChange& was = earlier.change;
  return cut.key.kind == Cut::Kind::kPaint && earlier.key.kind == Cut::Kind::kPaint &&
         earlier.key < cut.key && cut.areas.front().sides.empty() && (now.open || !was.open) &&
         (now.area || !was.area) && (now.cost || !was.cost) && (now.needs || !was.needs);
}

template <typename Id>
void SortUnique(std::vector<Id>& ids) {
  std::ranges::sort(ids);
  ids.erase(std::ranges::unique(ids).begin(), ids.end());
}

}  // namespace

std::span<const std::shared_ptr<const Cut>> MeshCuts::On(PolygonId polygon) const {
  const auto* found = polygons_.Find(polygon);
  if (found == nullptr) return {};
  return (*found)->cuts;
}

size_t MeshCuts::CutPolygon::bytes() const {
  size_t bytes = sizeof(*this) + HeapBytes(cuts, division.sides, division.pieces);
  for (const auto& cut : cuts) bytes += sizeof(Cut) + HeapBytes(cut->areas);
  return bytes;
}

MeshCuts::Cuts& MeshCuts::Editor::Open(PolygonId polygon) {
  const auto [entry, fresh] = open_.try_emplace(polygon);
  if (fresh) entry->second.assign(cuts_.On(polygon).begin(), cuts_.On(polygon).end());
  return entry->second;
}

void MeshCuts::Editor::Add(PolygonId polygon, Cut cut) {
  Cuts& own = Open(polygon);
  // Paint cannot be removed, so this is what keeps a polygon from filling up with it.
  std::erase_if(own, [&cut](const auto& earlier) { return Hides(cut, *earlier); });
  const auto place = std::ranges::upper_bound(own, cut.key, {}, &Cut::key);
  own.insert(place, std::make_shared<const Cut>(std::move(cut)));
}

void MeshCuts::Editor::Remove(PolygonId polygon, const Cut::Key& key) {
  const auto is_it = [&key](const auto& cut) { return cut->key == key; };
  if (open_.contains(polygon) || std::ranges::any_of(cuts_.On(polygon), is_it)) {
    std::erase_if(Open(polygon), is_it);
  }
}

bool MeshCuts::Editor::HasPaint(PolygonId polygon) const {
  const auto found = open_.find(polygon);
  return std::ranges::any_of(found != open_.end() ? found->second : cuts_.On(polygon),
                             [](const auto& cut) { return cut->key.kind == Cut::Kind::kPaint; });
}

void MeshCuts::Editor::Touch(PolygonId polygon) {
  if (cuts_.patched_.PatchOf(polygon) != nullptr || !cuts_.On(polygon).empty()) Open(polygon);
}

void MeshCuts::Editor::SetLink(uint32_t id, const Mesh::Link& link) {
  cuts_.uncut_links_.Set(id, link, {link.edge.from, link.edge.to});
  links_.push_back(id);
}

absl::Status MeshCuts::Editor::Settle(StateOf state_of) {
  if (!open_.empty()) {
    RETURN_IF_ERROR(Divide(state_of));
    LayOut(state_of);
    open_.clear();
  }
  SortUnique(links_);
  for (const uint32_t id : std::exchange(links_, {})) PlaceLink(id);
  return absl::OkStatus();
}

absl::Status MeshCuts::Editor::Divide(StateOf state_of) {
  PolygonCutter cutter;
  std::vector<ConvexArea> areas;
  std::vector<const Cut*> owners;
  for (auto& [polygon, cuts] : open_) {
    if (const auto* old = cuts_.polygons_.Find(polygon)) cuts_.bytes_ -= (*old)->bytes();
    if (cuts.empty()) {
      cuts_.polygons_.Erase(polygon);
      continue;
    }
    areas.clear();
    owners.clear();
    for (const auto& cut : cuts) {
      areas.insert(areas.end(), cut->areas.begin(), cut->areas.end());
      owners.resize(areas.size(), cut.get());
    }
    auto made = std::make_shared<CutPolygon>(CutPolygon{std::move(cuts), {}});
    const std::vector<Flat> outline = OutlineOf(cuts_.patched_.uploaded(), polygon);
    const auto effect = [&owners](size_t area, const PolygonState& state) {
      return StateInside(*owners[area], state);
    };
    if (made->cuts.size() > kMostOnPolygon || !cutter.Cut(outline, state_of(polygon), areas, effect,
                                                          ToleranceFor(outline), made->division)) {
      return absl::ResourceExhaustedError(
          absl::StrCat("polygon ", polygon, " would be cut by ", made->cuts.size(),
                       " shapes, but the most is ", kMostOnPolygon,
                       ", or fewer that are intricate and overlap; remove some, or paint over the "
                       "whole polygon"));
    }
    cuts_.bytes_ += made->bytes();
    cuts_.polygons_.Set(polygon, std::move(made));
  }
  return absl::OkStatus();
}

void MeshCuts::Editor::LayOut(StateOf state_of) {
  PatchedMesh& patched = cuts_.patched_;
  const Mesh& mesh = patched.uploaded();
  const PatchedMesh below = patched.Unpatched();
  std::vector<PolygonId> due;
  for (const auto& [polygon, cuts] : open_) {
    due.push_back(polygon);
    for (const SideId id : mesh.sides(polygon)) {
      if (mesh.side(id).twin != kNoSide) due.push_back(mesh.neighbour(id));
    }
  }
  SortUnique(due);
  const auto division_of = [this](PolygonId polygon) {
    const auto* found = cuts_.polygons_.Find(polygon);
    return found == nullptr ? nullptr : &(*found)->division;
  };
  PatchLayout layout;
  PatchDraft draft;
  Division whole;
  for (const PolygonId polygon : due) {
    const Division* own = division_of(polygon);
    if (own == nullptr) LeaveWhole(OutlineOf(mesh, polygon), state_of(polygon), whole);
    draft.Clear();
    const bool differs = layout.Append(below, polygon, own != nullptr ? *own : whole, division_of,
                                       SliverWidth, draft);
    const Patch* old = patched.PatchOf(polygon);
    if (old == nullptr ? !differs : differs && old->digest() == draft.Digest()) continue;
    patched.SetPatch(polygon,
                     differs ? Patch::MakeShared(draft, mesh, polygon, patched.pool()) : nullptr);
    for (const auto ids : {cuts_.uncut_links_.From(polygon), cuts_.uncut_links_.Into(polygon)}) {
      links_.insert(links_.end(), ids.begin(), ids.end());
    }
  }
}

void MeshCuts::Editor::PlaceLink(uint32_t id) {
  PatchedMesh& patched = cuts_.patched_;
  Mesh::Link link = cuts_.uncut_links_[id];
  const LinkSet::Origins origins{link.edge.from, link.edge.to};
  const auto piece_at = [&patched](PolygonId polygon, Flat at) {
    const Patch* patch = polygon == kNoNode ? nullptr : patched.PatchOf(polygon);
    if (patch == nullptr) return polygon;
    const auto place = patched.NearestPiece(*patch, at, [](PolygonId /*piece*/) { return true; });
    return place && Distance(place->at, at) <= SliverWidth(at) ? place->polygon : kNoNode;
  };
  link.edge.from = piece_at(link.edge.from, link.start.at);
  link.edge.to = piece_at(link.edge.to, link.end.at);
  const bool stands = link.edge.from != kNoNode && link.edge.to != kNoNode;
  patched.mutable_links().Set(id, stands ? link : LinkSet::Absent(), origins);
}

}  // namespace waypost
