#include "server/graph/navmesh/navmesh.h"

namespace waypost {

Navmesh::Navmesh(std::shared_ptr<const Mesh> mesh, AreaTable area_table)
    : mesh_(std::move(mesh)),
      area_table_(std::make_shared<const AreaTable>(std::move(area_table))),
      edited_(node_count() / 64 + 1, 0) {
  for (const PolygonTraits& traits : mesh_->content().terrains) NoteUse(traits.area, traits.needs);
  for (const Mesh::Link& link : mesh_->links()) NoteUse(link.edge.area, link.edge.needs);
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
