#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/graph/navmesh/cutting/convex_area.h"
#include "server/graph/navmesh/cutting/division.h"
#include "server/graph/navmesh/patches/patched_mesh.h"

namespace waypost {

// What one obstacle, door, paint or zone does to one polygon.
struct Cut {
  // Cuts act in this order.
  enum class Kind : uint8_t { kObstacle, kPaint, kDoor, kZone };
  struct Key {
    Kind kind = Kind::kObstacle;
    uint64_t order = 0;
    std::string name = {};

    auto operator<=>(const Key&) const = default;
  };

  Key key;
  TraitChange change = {};  // Paint's.
  double factor = 1;        // A zone's, which blocks if it is infinite.
  std::vector<ConvexArea> areas = {};
};

// The cuts of one version of a navmesh, and the patches and links that follow from them. Those
// depend only on which cuts there are, and not on the edits that led to them. Copied in constant
// time.
class MeshCuts {
 public:
  class Editor;
  using Cuts = std::vector<std::shared_ptr<const Cut>>;
  static constexpr size_t kMostOnPolygon = 4096;

  explicit MeshCuts(const std::shared_ptr<const Mesh>& mesh)
      : patched_(mesh), uncut_links_(patched_.uploaded()) {}

  const PatchedMesh& patched() const { return patched_; }
  // On the uploaded polygons, whatever has been cut from those.
  const LinkSet& uncut_links() const { return uncut_links_; }
  // In the order in which they act.
  std::span<const std::shared_ptr<const Cut>> On(PolygonId polygon) const;
  size_t bytes() const {
    return patched_.bytes() + polygons_.bytes() + bytes_ + uncut_links_.bytes();
  }

  // For a copy that is only searched.
  void Replace(PatchedMesh patched) { patched_ = std::move(patched); }

 private:
  struct CutPolygon {
    Cuts cuts;
    Division division;

    size_t bytes() const;
  };

  PatchedMesh patched_;
  LinkSet uncut_links_;
  SharedMap<PolygonId, std::shared_ptr<const CutPolygon>> polygons_;
  size_t bytes_ = 0;
};

// Gathers changes, so that each polygon is cut once however many there are.
class MeshCuts::Editor {
 public:
  using StateOf = absl::FunctionRef<PolygonState(PolygonId)>;

  // The cuts must outlive it.
  explicit Editor(MeshCuts& cuts) : cuts_(cuts) {}

  void Add(PolygonId polygon, Cut cut);
  void Remove(PolygonId polygon, const Cut::Key& key);
  bool HasPaint(PolygonId polygon) const;
  // The polygon's own state has changed.
  void Touch(PolygonId polygon);
  // The link is between uploaded polygons, or absent.
  void SetLink(uint32_t id, const Mesh::Link& link);

  // Makes the changes. Fails with RESOURCE_EXHAUSTED if a polygon has too many cuts.
  absl::Status Settle(StateOf state_of);

 private:
  Cuts& Open(PolygonId polygon);
  absl::Status Divide(StateOf state_of);
  void LayOut(StateOf state_of);
  void PlaceLink(uint32_t id);

  MeshCuts& cuts_;
  absl::btree_map<PolygonId, Cuts> open_;
  std::vector<uint32_t> links_;
};

}  // namespace waypost
