#pragma once

// An index for a grid of any costs, corner rule and links. Each tile has a table of the cheapest
// ways between the cells of its border. A query sweeps the tiles of its ends, and in between runs
// A* over those cells alone, guided by landmarks. It is optimal. An edit fills the tables of the
// tiles that it touches again, and an instance has only those to itself.
//
// Delling, Goldberg, Pajor and Werneck, "Customizable Route Planning", 2011.

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/index/hierarchy.h"
#include "server/index/tiles/gate_graph.h"
#include "server/index/tiles/gate_landmarks.h"

namespace waypost {

class TileIndex final : public NodeHierarchy {
 public:
  // Fails with RESOURCE_EXHAUSTED over the budget, and with FAILED_PRECONDITION for costs or links
  // that tiles cannot hold.
  static absl::StatusOr<std::unique_ptr<const Hierarchy>> Build(const GridView& view,
                                                                const BuildControl& control);

  void Save(ArchiveWriter& archive) const;
  // Fails unless the archive is of much the same grid. The tiles that differ are filled anew.
  static absl::StatusOr<std::unique_ptr<const Hierarchy>> Load(ArchiveReader& archive,
                                                               const GridView& view,
                                                               const BuildControl& control);

  Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
               Scratch& scratch, Route* route) const override;

  std::unique_ptr<const Hierarchy> Reweighted(const View& after, const Delta& delta,
                                              uint64_t max_work) const override;
  Repair local_repair() const override { return Repair::kEagerly; }
  // Landmarks lose their edge as costs rise.
  bool provisional() const override {
    return refilled_ > graph_.tables.size() / 8 || graph_.view->uniform() != built_uniform_;
  }
  bool worn() const override { return refilled_ > 2 * graph_.tables.size() + 64; }

  size_t bytes() const override {
    return graph_.layout->bytes() + HeapBytes(graph_.tables) + table_bytes_ + landmarks_.bytes();
  }
  size_t added_bytes() const override;
  std::string method() const override { return "tiles with landmarks"; }

 private:
  // Makes it exact for its view, in which only these tiles have changed, or gives false.
  bool Refill(const std::vector<uint32_t>& tiles, bool lowered, int64_t work);

  GateGraph graph_;
  GateLandmarks landmarks_;
  size_t table_bytes_ = 0;
  // How many tables edits have filled, and by tile whether they filled this one.
  size_t refilled_ = 0;
  std::vector<bool> is_added_;
  size_t added_table_bytes_ = 0;
  bool built_uniform_ = false;
};

}  // namespace waypost
