#include "server/graph/navmesh/patches/patched_mesh.h"

#include <utility>

namespace waypost {
namespace {

// For the cuts of an upload and all its instances together.
constexpr uint64_t kSlotsForCuts = 1 << 24;

}  // namespace

uint32_t MostSlots(const Mesh& mesh, uint64_t wanted) {
  constexpr uint64_t kSideIds = uint64_t{1} << 31;
  return static_cast<uint32_t>(std::min(
      wanted, (kSideIds - std::min<uint64_t>(mesh.side_count(), kSideIds)) / kSidesPerSlot));
}

PatchedMesh::PatchedMesh(const std::shared_ptr<const Mesh>& mesh)
    : PatchedMesh(mesh, std::make_shared<PiecePool>(MostSlots(*mesh, kSlotsForCuts))) {}

PatchedMesh::PatchedMesh(std::shared_ptr<const Mesh> mesh, std::shared_ptr<PiecePool> pool)
    : sides_(mesh->content().sides.data()),
      places_(mesh->content().places.data()),
      polygon_count_(mesh->polygon_count()),
      side_count_(mesh->side_count()),
      mesh_(std::move(mesh)),
      pool_(std::move(pool)),
      marked_(polygon_count_ / 64 + 1, 0),
      links_(*mesh_) {}

PatchedMesh::PatchedMesh(std::shared_ptr<const LazyPatches> patches,
                         std::shared_ptr<PiecePool> pool, SharedArray<uint64_t> marked,
                         LinkSet links)
    : sides_(patches->below().sides_),
      places_(patches->below().places_),
      polygon_count_(patches->below().polygon_count_),
      side_count_(patches->below().side_count_),
      plain_(false),
      slot_limit_(pool->capacity()),
      mesh_(patches->below().mesh_),
      pool_(std::move(pool)),
      marked_(std::move(marked)),
      lazy_(std::move(patches)),
      links_(std::move(links)) {}

void PatchedMesh::SetPatch(PolygonId origin, std::shared_ptr<const Patch> patch) {
  if (const Patch* old = PatchOf(origin)) patch_bytes_ -= old->bytes();
  const uint64_t bit = uint64_t{1} << (origin % 64);
  const uint64_t others = marked_[origin / 64] & ~bit;
  marked_.Set(origin / 64, patch == nullptr ? others : others | bit);
  if (patch == nullptr) {
    patches_.Erase(origin);
  } else {
    patch_bytes_ += patch->bytes();
    slot_limit_ = std::max(slot_limit_, patch->end_slot());
    patches_.Set(origin, std::move(patch));
  }
  plain_ = patches_.empty();
  if (!plain_) return;
  slot_limit_ = 0;
  marked_ = {polygon_count_ / 64 + 1, 0};
}

PolygonId PatchedMesh::MakeAllPatches() const {
  if (lazy_ == nullptr) return polygon_limit();
  uint32_t slots = 0;
  for (PolygonId polygon = 0; polygon < polygon_count_; ++polygon) {
    if (const Patch* patch = PatchOf(polygon)) slots = std::max(slots, patch->end_slot());
  }
  return polygon_count_ + slots;
}

bool PatchedMesh::HasPatched(PolygonId polygon) const {
  if (!is_piece(polygon)) return PatchOf(polygon) == nullptr;
  const uint32_t slot = polygon - polygon_count_;
  if (slot >= pool_->end() || origin(polygon) == kNoNode) return false;
  // Another version may be filling the slot, so no more of it is read until it is known as ours.
  const PolygonId from = origin(polygon);
  const Patch* patch = lazy_ != nullptr ? lazy_->Peek(from) : PatchOf(from);
  return patch != nullptr && slot >= patch->first_slot() && slot < patch->end_slot() &&
         piece(polygon).id == polygon;
}

SideId PatchedMesh::Across(SideId source, size_t stretch) const {
  SideId other = kNoSide;
  const Patch* patch = nullptr;
  if (lazy_ != nullptr) {
    const PatchedMesh& below = lazy_->below();
    other = below.twin(source);
    patch = lazy_->Get(below.origin(below.polygon_of(other)));
  } else {
    other = sides_[source].twin;
    patch = PatchOf(sides_[other].polygon);
  }
  if (patch == nullptr) return other;
  const std::span<const Patch::Border> stretches = patch->StretchesOf(other);
  return stretches[stretches.size() - 1 - stretch].side;
}

SideId PatchedMesh::TwinOfUploaded(SideId id) const {
  const SideId other = sides_[id].twin;
  return lazy_ == nullptr && !IsMarked(sides_[other].polygon) ? other : Across(id, 0);
}

SideId PatchedMesh::LookUpTwin(SideId id) const {
  const Piece& own = PieceWith(id);
  const PieceSide& side = PieceSideOf(id);
  if (const SideId known = side.twin.load(std::memory_order_acquire);
      known != PieceSide::kLookUp && !IsMarked(origin(polygon_of(known)))) {
    return known;
  }
  const std::span<const Patch::Border> borders = own.patch->borders();
  size_t first = side.border;
  while (first > 0 && borders[first - 1].source == borders[first].source) --first;
  const SideId other = Across(borders[first].source, side.border - first);
  if (lazy_ != nullptr && !IsMarked(origin(own.id)) && !IsMarked(origin(polygon_of(other)))) {
    side.twin.store(other, std::memory_order_release);
  }
  return other;
}

void PatchedMesh::ForEachStretch(SideId uploaded, absl::FunctionRef<void(SideId)> visit) const {
  const Patch* patch = PatchOf(sides_[uploaded].polygon);
  if (patch == nullptr) return visit(uploaded);
  const auto visit_all = [&](SideId source) {
    for (const Patch::Border& border : patch->StretchesOf(source)) visit(border.side);
  };
  lazy_ != nullptr ? lazy_->below().ForEachStretch(uploaded, visit_all) : visit_all(uploaded);
}

SideId PatchedMesh::UploadedSide(SideId id) const {
  if (id < side_count_) return id;
  const SideId source = PieceWith(id).patch->borders()[PieceSideOf(id).border].source;
  return lazy_ != nullptr ? lazy_->below().UploadedSide(source) : source;
}

Spot PatchedMesh::Clamp(PolygonId polygon, Flat at) const {
  if (!is_piece(polygon)) return mesh_->Clamp(polygon, at);
  const auto corner = [this](SideId id) { return start(id); };
  if (!SurelyHolds(outline(polygon), corner, at)) at = NearestPlace(outline(polygon), corner, at);
  return {at, Height(polygon, at)};
}

std::optional<MeshPlace> PatchedMesh::NearestPiece(
    const Patch& patch, Flat at, absl::FunctionRef<bool(PolygonId)> accept) const {
  std::optional<MeshPlace> best;
  const auto offer_each = [&](auto place_on) {
    ForEachPieceOf(patch, [&](PolygonId polygon) {
      if (best && best->at == at) return;
      const Piece& own = piece(polygon);
      const std::optional<Flat> place =
          place_on(Sides(0, own.outline_count), [&own](SideId k) { return own.sides[k].start; });
      if (place && (!best || Distance(*place, at) < Distance(best->at, at)) && accept(polygon)) {
        best = {polygon, *place};
      }
    });
  };
  offer_each([at](Sides ring, auto corner) {
    return SurelyHolds(ring, corner, at) ? std::optional(at) : std::nullopt;
  });
  offer_each(
      [at](Sides ring, auto corner) { return std::optional(NearestPlace(ring, corner, at)); });
  return best;
}

std::optional<MeshPoint> PatchedMesh::Nearest(const Spot& spot, double range,
                                              absl::FunctionRef<bool(PolygonId)> accept) const {
  return mesh_->NearestPart(spot, range, [&](const MeshPlace& whole) -> std::optional<MeshPlace> {
    if (const Patch* patch = plain_ ? nullptr : PatchOf(whole.polygon)) {
      return NearestPiece(*patch, spot.at, accept);
    }
    return accept(whole.polygon) ? std::optional(whole) : std::nullopt;
  });
}

void PatchedMesh::ForEachNear(const Spot& min, const Spot& max,
                              absl::FunctionRef<void(PolygonId)> visit) const {
  mesh_->ForEachNear(min, max, [&](PolygonId polygon) { ForEachPiece(polygon, visit); });
}

}  // namespace waypost
