#pragma once

#include <memory>
#include <optional>
#include <span>

#include "absl/functional/function_ref.h"
#include "server/base/shared_array.h"
#include "server/base/shared_map.h"
#include "server/graph/navmesh/mesh.h"
#include "server/graph/navmesh/outline.h"
#include "server/graph/navmesh/patches/link_set.h"
#include "server/graph/navmesh/patches/patch.h"

namespace waypost {

class PatchedMesh;

// Patches for all of another PatchedMesh, each made when it is first asked for. Thread-safe.
class LazyPatches {
 public:
  virtual ~LazyPatches() = default;

  virtual const PatchedMesh& below() const = 0;
  // Null if the uploaded polygon stands as it is.
  virtual const Patch* Get(PolygonId origin) const = 0;
  // The same, but also null if it has not been made.
  virtual const Patch* Peek(PolygonId origin) const = 0;
  // Of all versions.
  virtual size_t bytes() const = 0;
};

// The polygons that searches cross: those of a Mesh, of which some have given way to the pieces of
// a patch. A piece is a polygon like any other, with an id past the mesh's, and the same holds for
// its sides. All else is as in Mesh. Immutable once shared, and copied in constant time.
//
// Only Has takes any id. The others take those that this version has given out. Those that searches
// call for each side are always inlined, which GCC would not do, and which saves a sixth of the
// time.
class PatchedMesh {
 public:
  using Sides = Mesh::Sides;
  struct Flags {
    bool forks = false;
    bool folds = false;
    bool branch = false;
  };

  explicit PatchedMesh(const std::shared_ptr<const Mesh>& mesh);
  // Over the same mesh as `patches->below()`. The patches of the polygons that are not `marked` are
  // shared with other versions for as long as the pool lives.
  PatchedMesh(std::shared_ptr<const LazyPatches> patches, std::shared_ptr<PiecePool> pool,
              SharedArray<uint64_t> marked, LinkSet links);

  PatchedMesh Unpatched() const { return {mesh_, pool_}; }

  const Mesh& uploaded() const { return *mesh_; }
  const std::shared_ptr<const Mesh>& shared_mesh() const { return mesh_; }
  Spot ToSpot(const Point& point) const { return mesh_->ToSpot(point); }
  Point ToPoint(const Spot& spot) const { return mesh_->ToPoint(spot); }
  double typical_length() const { return mesh_->typical_length(); }
  // No polygon has a patch.
  bool plain() const { return plain_; }
  const LazyPatches* lazy_patches() const { return lazy_.get(); }
  // Beyond the Mesh's and any lazy patches'.
  size_t bytes() const {
    return patch_bytes_ + patches_.bytes() + marked_.bytes() + links_.bytes();
  }

  // No id is as high.
  PolygonId polygon_limit() const { return polygon_count_ + slot_limit_; }
  SideId side_limit() const { return side_count_ + slot_limit_ * kSidesPerSlot; }
  // The same, and far lower for lazy patches, which it makes.
  PolygonId MakeAllPatches() const;
  bool Has(PolygonId polygon) const {
    return plain_ ? polygon < polygon_count_ : HasPatched(polygon);
  }

  bool is_piece(PolygonId polygon) const { return polygon >= polygon_count_; }
  const Piece& piece(PolygonId polygon) const { return (*pool_)[polygon - polygon_count_]; }
  // The uploaded polygon that it is, or is part of.
  [[gnu::always_inline]] PolygonId origin(PolygonId polygon) const {
    return is_piece(polygon) ? piece(polygon).origin.load(std::memory_order_relaxed) : polygon;
  }
  // Null if the uploaded polygon stands as it is.
  const Patch* PatchOf(PolygonId origin) const {
    if (lazy_ != nullptr) return lazy_->Get(origin);
    return IsMarked(origin) ? patches_.Find(origin)->get() : nullptr;
  }
  // Calls `visit(polygon)` for what stands in the place of an uploaded polygon.
  template <typename Visit>
  void ForEachPiece(PolygonId origin, Visit visit) const {
    const Patch* patch = PatchOf(origin);
    patch == nullptr ? void(visit(origin)) : ForEachPieceOf(*patch, visit);
  }
  template <typename Visit>
  void ForEachPieceOf(const Patch& patch, Visit visit) const {
    for (uint32_t slot = patch.first_slot(); slot < patch.end_slot();
         slot += (*pool_)[slot].slot_count()) {
      visit(polygon_count_ + slot);
    }
  }
  // Visits, in its direction, the sides that lead out by one side of the Mesh.
  void ForEachStretch(SideId uploaded, absl::FunctionRef<void(SideId)> visit) const;
  // The side of the Mesh that a side leads out by. It must lead out of its uploaded polygon.
  SideId UploadedSide(SideId id) const;

  uint32_t terrain(PolygonId polygon) const { return mesh_->terrain(origin(polygon)); }
  uint32_t island(PolygonId polygon) const { return links_.island(origin(polygon)); }
  Flat Centre(PolygonId polygon) const {
    return MeanCorner(outline(polygon), [this](SideId id) { return start(id); });
  }

  SideId first_side(PolygonId polygon) const {
    return is_piece(polygon) ? FirstSideOfPiece(polygon) : mesh_->first_side(polygon);
  }
  [[gnu::always_inline]] Sides sides(PolygonId polygon) const {
    if (!is_piece(polygon)) return mesh_->sides(polygon);
    return {FirstSideOfPiece(polygon), FirstSideOfPiece(polygon) + piece(polygon).side_count};
  }
  Sides outline(PolygonId polygon) const {
    if (!is_piece(polygon)) return mesh_->outline(polygon);
    return {FirstSideOfPiece(polygon), FirstSideOfPiece(polygon) + piece(polygon).outline_count};
  }

  [[gnu::always_inline]] PolygonId polygon_of(SideId id) const {
    return id < side_count_ ? PolygonId{sides_[id].polygon} : PieceWith(id).id;
  }
  [[gnu::always_inline]] Flat start(SideId id) const {
    return id < side_count_ ? places_[sides_[id].from] : PieceSideOf(id).start;
  }
  [[gnu::always_inline]] Flat end(SideId id) const {
    if (id < side_count_) return places_[sides_[id].to];
    const Piece& own = PieceWith(id);
    const uint32_t index = id - FirstSideOfPiece(own.id);
    if (index < own.outline_count)
      return own.sides[index + 1 < own.outline_count ? index + 1 : 0].start;
    return own.sides[own.side_count + index - own.outline_count].start;
  }
  // Quicker than asking for its twin.
  [[gnu::always_inline]] bool is_wall(SideId id) const {
    return (id < side_count_ ? sides_[id].twin
                             : PieceSideOf(id).twin.load(std::memory_order_relaxed)) == kNoSide;
  }
  [[gnu::always_inline]] SideId twin(SideId id) const {
    if (plain_) return sides_[id].twin;
    if (id < side_count_) return sides_[id].twin == kNoSide ? kNoSide : TwinOfUploaded(id);
    const PieceSide& side = PieceSideOf(id);
    const SideId known = side.twin.load(std::memory_order_acquire);
    const bool holds = side.leads_out == 0 || (known != PieceSide::kLookUp && marked_.untouched());
    return holds ? known : LookUpTwin(id);
  }
  // kNoNode behind a wall.
  PolygonId neighbour(SideId id) const {
    const SideId other = twin(id);
    return other == kNoSide ? kNoNode : polygon_of(other);
  }
  [[gnu::always_inline]] Flags flags(SideId id) const {
    if (id < side_count_)
      return {sides_[id].forks != 0, sides_[id].folds != 0, sides_[id].branch != 0};
    const Piece& own = PieceWith(id);
    const uint32_t index = id - FirstSideOfPiece(own.id);
    return {own.sides[index].forks != 0, own.sides[index].folds != 0, index >= own.outline_count};
  }
  // By sides alone.
  bool IsMarkedDeadEnd(SideId id) const {
    return (id < side_count_ ? sides_[id].dead_end : PieceSideOf(id).dead_end) != 0;
  }
  bool LeadsToDeadEnd(SideId id) const {
    return IsMarkedDeadEnd(id) &&
           (!links_.has_links_in_dead_ends() || !links_.EndsBehind(UploadedSide(id)));
  }
  SideId Next(SideId id) const {
    if (id < side_count_) return mesh_->Next(id);
    const Sides ring = outline(polygon_of(id));
    return id == ring.back() ? ring.front() : id + 1;
  }
  SideId Previous(SideId id) const {
    const PolygonId polygon = polygon_of(id);
    return id == first_side(polygon) ? outline(polygon).back() : id - 1;
  }
  void Prefetch(PolygonId polygon) const {
    if (!is_piece(polygon)) return mesh_->Prefetch(polygon);
    __builtin_prefetch(piece(polygon).sides);
    __builtin_prefetch(piece(polygon).sides + 3);
  }
  void PrefetchSide(SideId id) const {
    id < side_count_ ? __builtin_prefetch(&sides_[id]) : __builtin_prefetch(&PieceWith(id));
  }
  void PrefetchStart(SideId id) const {
    if (id < side_count_) __builtin_prefetch(&places_[sides_[id].from]);
  }

  const LinkSet& links() const { return links_; }
  std::span<const uint32_t> LinksFrom(PolygonId polygon) const { return links_.From(polygon); }
  std::span<const uint32_t> LinksInto(PolygonId polygon) const { return links_.Into(polygon); }

  double Height(PolygonId polygon, Flat at) const { return mesh_->Height(origin(polygon), at); }
  double HeightBeside(SideId id, Flat at) const {
    return id < side_count_ ? mesh_->HeightBeside(id, at) : Height(polygon_of(id), at);
  }
  Spot Clamp(PolygonId polygon, Flat at) const;
  std::optional<MeshPoint> Nearest(const Spot& spot, double range,
                                   absl::FunctionRef<bool(PolygonId)> accept) const;
  // Of the pieces of one uploaded polygon that `accept` takes, the one nearest a place.
  std::optional<MeshPlace> NearestPiece(const Patch& patch, Flat at,
                                        absl::FunctionRef<bool(PolygonId)> accept) const;
  // It visits all pieces of each polygon that Mesh::ForEachNear does.
  void ForEachNear(const Spot& min, const Spot& max,
                   absl::FunctionRef<void(PolygonId)> visit) const;

  // For whoever makes a version. Patches that are not lazy come from `pool()`, and null removes
  // one.
  const std::shared_ptr<PiecePool>& pool() const { return pool_; }
  void SetPatch(PolygonId origin, std::shared_ptr<const Patch> patch);
  LinkSet& mutable_links() { return links_; }
  const SharedMap<PolygonId, std::shared_ptr<const Patch>>& patches() const { return patches_; }

 private:
  PatchedMesh(std::shared_ptr<const Mesh> mesh, std::shared_ptr<PiecePool> pool);

  bool IsMarked(PolygonId origin) const {
    return ((marked_[origin / 64] >> (origin % 64)) & 1) != 0;
  }
  SideId FirstSideOfPiece(PolygonId polygon) const {
    return side_count_ + (polygon - polygon_count_) * kSidesPerSlot;
  }
  const Piece& PieceWith(SideId id) const { return (*pool_)[(id - side_count_) / kSidesPerSlot]; }
  const PieceSide& PieceSideOf(SideId id) const {
    const Piece& own = PieceWith(id);
    return own.sides[id - FirstSideOfPiece(own.id)];
  }
  bool HasPatched(PolygonId polygon) const;
  // The twin of a side of the mesh below, or of one of its stretches, counted in its direction.
  SideId Across(SideId source, size_t stretch) const;
  SideId TwinOfUploaded(SideId id) const;
  SideId LookUpTwin(SideId id) const;

  // The mesh's, at hand.
  const Mesh::Side* sides_;
  const Flat* places_;
  PolygonId polygon_count_;
  SideId side_count_;
  bool plain_ = true;
  uint32_t slot_limit_ = 0;
  std::shared_ptr<const Mesh> mesh_;
  std::shared_ptr<PiecePool> pool_;
  // A bit for each polygon that has one of `patches_`, or a lazy patch that is this version's own.
  SharedArray<uint64_t> marked_;
  SharedMap<PolygonId, std::shared_ptr<const Patch>> patches_;
  size_t patch_bytes_ = 0;
  std::shared_ptr<const LazyPatches> lazy_;
  LinkSet links_;
};

// How many slots a pool may have, if the ids of sides are to stay below those of links.
uint32_t MostSlots(const Mesh& mesh, uint64_t wanted);

}  // namespace waypost
