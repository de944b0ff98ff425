#include "server/graph/navmesh/navmesh.h"

#include "server/graph/navmesh/erosion/erosion_cache.h"
#include "server/graph/navmesh/tiles/level_geometry.h"

namespace waypost {

Navmesh::Navmesh(const std::shared_ptr<const Mesh>& mesh, AreaTable area_table,
                 std::shared_ptr<const TileSource> tile_source)
    : cuts_(mesh),
      area_table_(std::make_shared<const AreaTable>(std::move(area_table))),
      tile_source_(std::move(tile_source)),
      erosion_caches_(std::make_shared<ErosionCaches>()),
      edited_(node_count() / 64 + 1, 0) {
  for (const PolygonTraits& traits : mesh->content().terrains) {
    NoteUse(traits.area, traits.needs);
  }
  for (const Mesh::Link& link : mesh->links()) NoteUse(link.edge.area, link.edge.needs);
  if (tile_source_ == nullptr) return;
  if (!tile_source_->geometry.empty())
    level_geometry_ = std::make_shared<const LevelGeometry>(tile_source_);
  source_bytes_ = HeapBytes(tile_source_->links);
  for (const auto& [cell, triangles] : tile_source_->geometry) source_bytes_ += triangles->size();
}

Navmesh Navmesh::With(PatchedMesh patched) const {
  Navmesh copy = *this;
  copy.cuts_.Replace(std::move(patched));
  return copy;
}

Navmesh Navmesh::Unedited() const { return {patched().shared_mesh(), *area_table_}; }

size_t Navmesh::bytes() const {
  return mesh().bytes() + source_bytes_ + cuts_.bytes() + states_.bytes() + edited_.bytes() +
         doors_.bytes() + obstacles_.bytes() + obstacles_.size() * sizeof(Shape) +
         3 * named_links_.bytes() + named_links_.size() * sizeof(MeshLink) + 2 * paints_.bytes() +
         paints_.size() * sizeof(Paint);
}

void Navmesh::ForEachChangedPolygon(const Navmesh& other,
                                    absl::FunctionRef<void(PolygonId)> visit) const {
  states_.ForEachDifference(other.states_, visit);
  patched().patches().ForEachDifference(other.patched().patches(), [&](PolygonId polygon) {
    if (state(polygon) == other.state(polygon)) visit(polygon);
  });
}

void Navmesh::SetState(PolygonId polygon, const PolygonState& state) {
  if (state == this->state(polygon)) return;
  const uint64_t bit = uint64_t{1} << (polygon % 64);
  if (state == UploadedState(polygon)) {
    states_.Erase(polygon);
    edited_.Set(polygon / 64, edited_[polygon / 64] & ~bit);
  } else {
    states_.Set(polygon, state);
    edited_.Set(polygon / 64, edited_[polygon / 64] | bit);
    NoteUse(state.traits.area, state.traits.needs);
  }
}

void Navmesh::NoteUse(uint32_t area, Abilities needs) {
  areas_used_[area] = true;
  needs_used_ |= needs | area_table_->needs(static_cast<AreaId>(area));
}

}  // namespace waypost
