#pragma once

#include <memory>
#include <utility>

#include "absl/functional/function_ref.h"
#include "server/base/shared_array.h"
#include "server/base/shared_map.h"
#include "server/graph/area_table.h"
#include "server/graph/doors.h"
#include "server/graph/kind_traits.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

class MeshEditor;
class MeshView;

struct PolygonState {
  PolygonTraits traits;
  // A shut door covers it.
  bool shut = false;

  bool operator==(const PolygonState&) const = default;
};

// One version of a navmesh: the uploaded Mesh, and an overlay for the polygons that edits have
// changed. Its nodes are its polygons. Immutable, and copied in constant time.
class Navmesh {
 public:
  using View = MeshView;
  using Editor = MeshEditor;
  static constexpr KindTraits kTraits{.name = "a navmesh",
                                      .plural = "navmeshes",
                                      .has_ground = true,
                                      .continuous = true,
                                      .quick_view = true};
  static constexpr const char* kInsteadOfRadius =
      "bake a navmesh for the radius, or set corner_distance";

  static Point InPlane(const Point& at) { return at; }

  Navmesh(std::shared_ptr<const Mesh> mesh, AreaTable area_table);

  const Mesh& mesh() const { return *mesh_; }
  NodeId node_count() const { return mesh_->polygon_count(); }
  // No fewer than its moves.
  uint64_t edge_count() const { return mesh_->side_count() + mesh_->links().size(); }
  size_t bytes() const {
    return mesh_->bytes() + states_.bytes() + edited_.bytes() + doors_.bytes();
  }

  static uint64_t id(NodeId node) { return node; }
  NodeId Find(uint64_t id) const { return id < node_count() ? static_cast<NodeId>(id) : kNoNode; }
  static bool has_positions() { return true; }
  // The polygon's centre, on its surface.
  Point position(NodeId node) const {
    return mesh_->ToPoint(mesh_->Clamp(node, mesh_->Centre(node)));
  }
  const Box& bounds() const { return mesh_->bounds(); }
  UpAxis up_axis() const { return mesh_->up_axis(); }

  // Whether its state differs from the upload's.
  bool IsEdited(PolygonId polygon) const {
    return !states_.empty() && ((edited_[polygon / 64] >> (polygon % 64)) & 1) != 0;
  }
  PolygonState state(PolygonId polygon) const {
    return IsEdited(polygon) ? *states_.Find(polygon) : UploadedState(polygon);
  }
  PolygonState UploadedState(PolygonId polygon) const {
    return {mesh_->content().terrains[mesh_->terrain(polygon)]};
  }
  // By polygon, for those that are edited.
  const SharedMap<PolygonId, PolygonState>& edited_states() const { return states_; }
  const Doors& doors() const { return doors_; }

  const AreaTable& area_table() const { return *area_table_; }
  // The areas that polygons and links have or once had, and every ability that one of them needs.
  const AreaSet& areas_used() const { return areas_used_; }
  Abilities needs_used() const { return needs_used_; }

 private:
  friend class MeshEditor;
  friend class MeshImage;

  void SetState(PolygonId polygon, const PolygonState& state);
  void NoteUse(uint32_t area, Abilities needs);

  std::shared_ptr<const Mesh> mesh_;
  std::shared_ptr<const AreaTable> area_table_;
  SharedMap<PolygonId, PolygonState> states_;
  SharedArray<uint64_t> edited_;  // A bit for each polygon, which spares most a look-up.
  Doors doors_;
  AreaSet areas_used_;
  Abilities needs_used_ = 0;
};

}  // namespace waypost
