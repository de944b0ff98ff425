#pragma once

#include <memory>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "server/base/shared_array.h"
#include "server/base/shared_map.h"
#include "server/graph/area_table.h"
#include "server/graph/doors.h"
#include "server/graph/kind_traits.h"
#include "server/graph/navmesh/cutting/mesh_cuts.h"
#include "server/graph/navmesh/tiles/tile_source.h"
#include "server/graph/shape.h"

namespace waypost {

class ErosionCaches;
class LevelGeometry;
class MeshEditor;
class MeshView;

// What is left of a PaintPolygons edit.
struct Paint {
  Shape shape;
  TraitChange change;
  bool cut = false;

  bool operator==(const Paint&) const = default;
};

// One version of a navmesh: the uploaded Mesh, the states of the polygons that edits have changed,
// and what has been put on it. That is kept as shapes, so it can be put on other tiles too. Its
// nodes are the polygons of its PatchedMesh, whose ids for callers are those of the uploaded ones.
// Immutable, and copied in constant time.
class Navmesh {
 public:
  using View = MeshView;
  using Editor = MeshEditor;
  static constexpr KindTraits kTraits{.name = "a navmesh",
                                      .plural = "navmeshes",
                                      .has_ground = true,
                                      .continuous = true,
                                      .quick_view = true};
  template <typename Key, typename Value>
  using Items = SharedMap<Key, std::shared_ptr<const Value>>;

  static Point InPlane(const Point& at) { return at; }

  Navmesh(const std::shared_ptr<const Mesh>& mesh, AreaTable area_table,
          std::shared_ptr<const TileSource> tile_source = nullptr);
  // A copy that has other patches, and is only to be searched.
  Navmesh With(PatchedMesh patched) const;

  const Mesh& mesh() const { return patched().uploaded(); }
  // Null unless its tiles can be updated.
  const std::shared_ptr<const TileSource>& tile_source() const { return tile_source_; }
  // Null unless it was baked from a level.
  const LevelGeometry* level_geometry() const { return level_geometry_.get(); }
  const PatchedMesh& patched() const { return cuts_.patched(); }
  const MeshCuts& cuts() const { return cuts_; }
  NodeId node_count() const { return patched().polygon_limit(); }
  // About the number of its moves.
  uint64_t edge_count() const { return mesh().side_count() + patched().links().limit(); }
  size_t bytes() const;

  uint64_t id(NodeId node) const { return patched().origin(node); }
  // The uploaded polygon, which may have given way to pieces.
  NodeId Find(uint64_t id) const {
    return id < mesh().polygon_count() ? static_cast<NodeId>(id) : kNoNode;
  }
  static bool has_positions() { return true; }
  // The polygon's centre, on its surface.
  Point position(NodeId node) const {
    return mesh().ToPoint(patched().Clamp(node, patched().Centre(node)));
  }
  const Box& bounds() const { return mesh().bounds(); }
  UpAxis up_axis() const { return mesh().up_axis(); }

  // Whether its state differs from the upload's.
  [[gnu::always_inline]] bool IsEdited(PolygonId polygon) const {
    if (patched().is_piece(polygon)) return patched().piece(polygon).terrain >= Piece::kOwnState;
    return !states_.empty() && ((edited_[polygon / 64] >> (polygon % 64)) & 1) != 0;
  }
  PolygonState state(PolygonId polygon) const {
    if (!IsEdited(polygon)) return UploadedState(polygon);
    if (!patched().is_piece(polygon)) return *states_.Find(polygon);
    const Piece& piece = patched().piece(polygon);
    return piece.patch->state(piece.terrain - Piece::kOwnState);
  }
  PolygonState UploadedState(PolygonId polygon) const {
    return {mesh().content().terrains[patched().terrain(polygon)]};
  }
  // By uploaded polygon, for those that are edited as a whole.
  const SharedMap<PolygonId, PolygonState>& edited_states() const { return states_; }
  // Visits, once each, the uploaded polygons that have another state or other cuts in `other`.
  void ForEachChangedPolygon(const Navmesh& other, absl::FunctionRef<void(PolygonId)> visit) const;
  // The same mesh as it was uploaded, without its tile source.
  Navmesh Unedited() const;

  const Doors& doors() const { return doors_; }
  const Items<std::string, Shape>& obstacles() const { return obstacles_; }
  // Each has a snap distance.
  const Items<std::string, MeshLink>& named_links() const { return named_links_; }
  // A later one has a higher number. Paint on whole polygons is in their states too.
  const Items<uint64_t, Paint>& paints() const { return paints_; }

  const AreaTable& area_table() const { return *area_table_; }
  // The areas that polygons and links have or once had, and every ability that one of them needs.
  const AreaSet& areas_used() const { return areas_used_; }
  Abilities needs_used() const { return needs_used_; }
  ErosionCaches& erosion_caches() const { return *erosion_caches_; }

 private:
  friend class MeshEditor;
  friend class MeshImage;
  friend class MeshPlacer;

  void SetState(PolygonId polygon, const PolygonState& state);
  void NoteUse(uint32_t area, Abilities needs);

  MeshCuts cuts_;
  std::shared_ptr<const AreaTable> area_table_;
  std::shared_ptr<const TileSource> tile_source_;
  std::shared_ptr<const LevelGeometry> level_geometry_;
  size_t source_bytes_ = 0;
  std::shared_ptr<ErosionCaches> erosion_caches_;
  SharedMap<PolygonId, PolygonState> states_;
  SharedArray<uint64_t> edited_;  // A bit for each polygon, which spares most a look-up.
  Doors doors_;
  Items<std::string, Shape> obstacles_;
  Items<std::string, MeshLink> named_links_;
  Items<uint64_t, Paint> paints_;
  AreaSet areas_used_;
  Abilities needs_used_ = 0;

  // What MeshPlacer derives from those.
  struct Bookkeeping {
    // The id of a link's first way is past the mesh's by twice its number.
    SharedMap<std::string, uint32_t> link_numbers;
    SharedMap<uint32_t, bool> link_numbers_taken;
    uint32_t first_free_link = 0;
    // How many shut doors name each link that any does.
    SharedMap<std::string, int> shut_links;
    // By a hash of where a paint is and what it sets, the latest such.
    SharedMap<uint64_t, uint64_t> paint_numbers;
    // No paint has a number below the first, or from the next on.
    uint64_t first_paint = 0;
    uint64_t next_paint = 0;
    uint64_t cutting_paints = 0;
  } books_;
};

}  // namespace waypost
