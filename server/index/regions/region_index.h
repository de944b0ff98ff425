#pragma once

// Nested regions, each with a table of the costs between its gates. A query searches the leaves of
// its ends, and then needs no queue: it carries the costs to the gates up the tree, a row of a
// table at a time, until no way round could be cheaper. The leaves' costs are those of taut lines,
// so a way is misjudged only where it passes a gate, and by little.
//
// It takes change locally. An edit fills the tables of the leaves that it touches again, and those
// above them only as far as their costs change by more than gates can tell. An instance or another
// kind of agent has only the tables that differ. Which places are joined is always exact.
//
// Delling, Goldberg, Pajor and Werneck, "Customizable Route Planning", 2011. The tables of the
// separators are those of Lipton, Rose and Tarjan, "Generalized Nested Dissection", 1979.

#include <bitset>
#include <memory>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/index/hierarchy.h"
#include "server/index/regions/region_table.h"

namespace waypost {

// The regions of one view of a navmesh. It refers to no view. Immutable.
class RegionIndex final : public Hierarchy {
 public:
  // What the indexes of one upload share. Thread-safe.
  class Family;

  static absl::StatusOr<std::unique_ptr<const RegionIndex>> Build(
      const MeshView& view, const std::shared_ptr<Family>& family, const BuildControl& control);
  // For `view`, whose mesh an update of tiles has made of that of `old_view`, for which this index
  // is exact. It shares the tables away from the tiles and the cuts. Fails if a new build is
  // better.
  absl::StatusOr<std::unique_ptr<const RegionIndex>> Spliced(const MeshView& old_view,
                                                             const MeshView& view,
                                                             const std::shared_ptr<Family>& family,
                                                             const BuildControl& control) const;

  // `view` is the one that it is exact for.
  void Save(const MeshView& view, ArchiveWriter& archive) const;
  // Fails unless the archive is of the same uploaded mesh. What differs in `view` is filled anew.
  static absl::StatusOr<std::unique_ptr<const RegionIndex>> Load(
      ArchiveReader& archive, const MeshView& view, const std::shared_ptr<Family>& family,
      const BuildControl& control);

  const RegionTree& tree() const { return *tables_->tree; }
  const RegionTable& table(RegionId region) const { return *EntryOf(region).table; }
  // Its gates in this index's view.
  RegionTree::Layout layout(RegionId region) const {
    const OwnLayout* own = EntryOf(region).own_layout;
    return own != nullptr ? own->view() : tree().layout(region);
  }
  // Starts to load a region, and where its table is.
  void Prefetch(RegionId region) const {
    __builtin_prefetch(&tree()[region]);
    __builtin_prefetch(&tables_->entries[region]);
  }
  // What a cost of 1 in a table stands for.
  double unit() const { return unit_; }

  // The same for two polygons if, and only if, moves join them in either direction. The agent can
  // use the polygon. It tells `also` of polygons nearby that have the same label.
  uint64_t Label(const MeshView& view, PolygonId polygon, std::vector<PolygonId>& also) const;

  std::unique_ptr<const Hierarchy> Reweighted(const View& after, const Delta& delta,
                                              uint64_t max_work) const override;
  Repair local_repair() const override { return Repair::kEagerly; }
  size_t bytes() const override { return first_ ? tree().bytes() + bytes_.all : bytes_.added; }
  size_t added_bytes() const override { return bytes_.added; }
  std::string method() const override { return "nested regions"; }

 private:
  struct Entry {
    std::shared_ptr<const RegionTable> table;
    // The table that its parent's was filled from, if that is another, which it resembles.
    std::shared_ptr<const RegionTable> known_above = nullptr;
    // The upload's first index did not have it.
    bool added = false;
    // The table's. A search needs it before the table is loaded.
    const OwnLayout* own_layout = table == nullptr ? nullptr : table->own_layout();
  };
  struct Bytes {
    size_t all = 0;
    size_t added = 0;
  };
  struct Tables {
    std::shared_ptr<const RegionTree> tree;
    std::vector<Entry> entries;
    Bytes bytes;
  };

  RegionIndex() = default;
  const Entry& EntryOf(RegionId region) const {
    if (maybe_changed_[region % maybe_changed_.size()]) [[unlikely]] {
      if (const auto found = changed_.find(region); found != changed_.end()) return found->second;
    }
    return tables_->entries[region];
  }
  // Adds to `work`, and fails past `max_work`.
  absl::StatusOr<std::shared_ptr<const RegionTable>> Fill(const MeshView& view, RegionId region,
                                                          TautFrontier& frontier, uint64_t& work,
                                                          uint64_t max_work) const;
  // Fills the leaves that no longer fit `view`, and what must follow. Fails past `max_work`.
  absl::Status Update(const MeshView& view, const std::vector<RegionId>& leaves, uint64_t max_work,
                      const BuildControl& control);
  // Fills the tables that `tables` lacks, which makes this the first index of its family.
  absl::Status Complete(const MeshView& view, const std::shared_ptr<Tables>& tables,
                        const BuildControl& control);
  // In order, those whose tables may differ for the change.
  std::vector<RegionId> LeavesOf(const Delta& delta, const MeshView& view) const;
  std::vector<RegionId> AllLeaves() const;
  void Put(RegionId region, Entry entry);
  void MergeChanges();

  std::shared_ptr<Family> family_;
  std::shared_ptr<const Tables> tables_;
  absl::flat_hash_map<RegionId, Entry> changed_;
  // By region, modulo its size. It spares most look-ups in `changed_`.
  std::bitset<1024> maybe_changed_;
  double unit_ = 1;
  Bytes bytes_;
  // It is, or comes from, the index that built the tree.
  bool first_ = false;
};

class RegionIndex::Family {
 private:
  friend class RegionIndex;

  // Held while the first index is built, so that no other does the same work meanwhile.
  Mutex building_ ABSL_ACQUIRED_BEFORE(mutex_);
  Mutex mutex_;
  std::weak_ptr<const Tables> latest_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
