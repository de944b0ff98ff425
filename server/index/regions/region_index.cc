#include "server/index/regions/region_index.h"

#include <algorithm>
#include <atomic>
#include <functional>
#include <queue>

#include "common/status_macros.h"
#include "server/base/parallel.h"

namespace waypost {
namespace {

// The headers of a table's allocations.
constexpr size_t kTableOverhead = 64;

// What a typical side costs on the commonest ground. So two agents have the same tables wherever
// their costs differ only by a factor.
double UnitOf(const MeshView& view) {
  const Mesh& mesh = view.mesh().uploaded();
  std::pair<uint32_t, double> commonest{0, 1};
  for (size_t terrain = 0; terrain < mesh.terrain_counts().size(); ++terrain) {
    const double cost = view.UnitCost(PolygonState{mesh.content().terrains[terrain]});
    if (cost != kInfinity) commonest = std::max(commonest, {mesh.terrain_counts()[terrain], cost});
  }
  return commonest.second * mesh.typical_length();
}

// In steps of a few nanoseconds.
uint64_t WorkToFill(const RegionTree::Region& region, const RegionTree::Layout& layout) {
  const uint64_t front = layout.front();
  return region.is_leaf() ? 16 * front * (region.member_count + front)
                          : (1 + layout.separator_count / 32) * front * front;
}

size_t BytesOf(const std::shared_ptr<const RegionTable>& table) {
  return table == RegionTable::Empty() ? 0 : table->bytes() + kTableOverhead;
}

// An agent with a radius keeps all of its eroded polygons once it has an index.
size_t ErodedBytes(const MeshView& view) {
  return view.eroded() ? view.mesh().lazy_patches()->bytes() : 0;
}

// The regions that `is_missing`, in groups that can each be filled in order. Only the last depends
// on the others.
std::vector<std::vector<RegionId>> GroupsToFill(const RegionTree& tree,
                                                absl::FunctionRef<bool(RegionId)> is_missing) {
  constexpr uint32_t kMostInGroup = 512;
  std::vector<uint32_t> missing(tree.size());
  for (RegionId id = 0; id < tree.size(); ++id) {
    missing[id] += is_missing(id) ? 1 : 0;
    if (tree[id].parent != kNoRegion) missing[tree[id].parent] += missing[id];
  }
  std::vector<std::vector<RegionId>> groups(1);
  std::vector<uint32_t> group_of(tree.size());
  for (RegionId id = tree.size(); id-- > 0;) {
    if (tree[id].parent != kNoRegion) group_of[id] = group_of[tree[id].parent];
    if (group_of[id] == 0 && missing[id] > 0 && missing[id] <= kMostInGroup) {
      group_of[id] = static_cast<uint32_t>(groups.size());
      groups.emplace_back();
    }
    if (is_missing(id)) groups[group_of[id]].push_back(id);
  }
  std::ranges::for_each(groups, std::ranges::reverse);
  std::ranges::reverse(groups);
  return groups;
}

absl::Status TooMuchChanged() { return absl::ResourceExhaustedError("too much has changed"); }

}  // namespace

absl::StatusOr<std::unique_ptr<const RegionIndex>> RegionIndex::Build(
    const MeshView& view, const std::shared_ptr<Family>& family, const BuildControl& control) {
  std::unique_ptr<RegionIndex> index(new RegionIndex);
  index->family_ = family;
  index->unit_ = UnitOf(view);
  MutexLock building(family->building_);
  {
    const MutexLock lock(family->mutex_);
    index->tables_ = family->latest_.lock();
  }
  if (index->tables_ != nullptr) {
    building.Unlock();
    index->bytes_ = index->tables_->bytes;
    RETURN_IF_ERROR(index->Update(view, index->AllLeaves(), UINT64_MAX, control));
    return index;
  }

  const auto tables = std::make_shared<Tables>();
  ASSIGN_OR_RETURN(tables->tree, RegionTree::Build(view.mesh().uploaded(), control));
  tables->entries.resize(tables->tree->size());
  RETURN_IF_ERROR(index->Complete(view, tables, control));
  return index;
}

absl::StatusOr<std::unique_ptr<const RegionIndex>> RegionIndex::Spliced(
    const MeshView& old_view, const MeshView& view, const std::shared_ptr<Family>& family,
    const BuildControl& control) const {
  const auto tables = std::make_shared<Tables>();
  std::vector<RegionId> old_ids;
  ASSIGN_OR_RETURN(tables->tree,
                   tree().Spliced(old_view.graph().mesh(), view.graph().mesh(), control, old_ids));
  std::unique_ptr<RegionIndex> index(new RegionIndex);
  index->family_ = family;
  index->unit_ = unit_;
  index->tables_ = tables;
  const auto edited_leaves = [](const RegionIndex& own, const MeshView& edited) {
    const Navmesh unedited = edited.graph().Unedited();
    return own.LeavesOf(CompareKind(MeshView(unedited, Agent()), edited), edited);
  };
  const std::vector<RegionId> were_edited = edited_leaves(*this, old_view);
  const std::vector<RegionId> are_edited = edited_leaves(*index, view);
  const RegionTree& now = *tables->tree;
  tables->entries.resize(now.size());
  for (RegionId id = 0; id < now.size(); ++id) {
    if (old_ids[id] == kNoRegion) continue;
    const Entry& entry = EntryOf(old_ids[id]);
    const auto [first, second] = now[id].halves;
    if (first == kNoRegion) {
      const bool edited = std::ranges::binary_search(were_edited, old_ids[id]) ||
                          std::ranges::binary_search(are_edited, id);
      if (edited && entry.table->fingerprint() != RegionTable::Fingerprint(view, now, id, unit_))
        continue;
      if (entry.table->own_layout() != nullptr) continue;
    } else if (tables->entries[first].table == nullptr ||
               tables->entries[second].table == nullptr) {
      continue;
    }
    tables->entries[id] = {entry.table, entry.known_above};
  }
  RETURN_IF_ERROR(index->Complete(view, tables, control));
  return index;
}

absl::Status RegionIndex::Complete(const MeshView& view, const std::shared_ptr<Tables>& tables,
                                   const BuildControl& control) {
  tables_ = tables;
  std::atomic<size_t> bytes = HeapBytes(tables->entries);
  for (const Entry& entry : tables->entries)
    bytes += entry.table == nullptr ? 0 : BytesOf(entry.table);
  const auto fits = [&] {
    return control.Fits("regions", tree().bytes() + bytes + ErodedBytes(view));
  };
  const auto groups =
      GroupsToFill(tree(), [&](RegionId id) { return tables->entries[id].table == nullptr; });
  const auto fill = [&](size_t group) -> absl::Status {
    TautFrontier frontier;
    for (const RegionId id : groups[group]) {
      for (const RegionId half : tree()[id].halves) {
        if (half != kNoRegion) tables->entries[half].known_above = nullptr;
      }
      uint64_t work = 0;
      ASSIGN_OR_RETURN(auto filled, Fill(view, id, frontier, work, UINT64_MAX));
      bytes += BytesOf(filled);
      tables->entries[id] = {std::move(filled)};
      RETURN_IF_ERROR(fits());
    }
    return fits();
  };
  RETURN_IF_ERROR(ParallelFor(groups.size() - 1, fill));
  RETURN_IF_ERROR(fill(groups.size() - 1));
  tables->bytes.all = bytes;
  bytes_ = tables->bytes;
  first_ = true;
  const MutexLock lock(family_->mutex_);
  family_->latest_ = tables;
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const RegionTable>> RegionIndex::Fill(const MeshView& view,
                                                                     RegionId region,
                                                                     TautFrontier& frontier,
                                                                     uint64_t& work,
                                                                     uint64_t max_work) const {
  const auto [first, second] = tree()[region].halves;
  std::unique_ptr<const OwnLayout> own =
      first == kNoRegion ? LayOutLeaf(view.mesh(), tree(), region)
                         : LayOutHalves(view.mesh(), tree(), region,
                                        [this](RegionId id) { return table(id).own_layout(); });
  const RegionTree::Layout layout = own != nullptr ? own->view() : tree().layout(region);
  if (own == nullptr && layout.front() == 0) return RegionTable::Empty();
  if (layout.front() > RegionTree::kMostGates) {
    return absl::ResourceExhaustedError("cuts and links give a region too many gates");
  }
  work += WorkToFill(tree()[region], layout);
  if (work > max_work) return TooMuchChanged();
  return std::make_shared<const RegionTable>(
      first == kNoRegion
          ? RegionTable::OfLeaf(view, tree(), region, std::move(own), unit_, frontier)
          : RegionTable::OfHalves(tree(), region, std::move(own), {&table(first), &table(second)}));
}

std::vector<RegionId> RegionIndex::AllLeaves() const {
  std::vector<RegionId> leaves;
  for (RegionId id = 0; id < tree().size(); ++id) {
    if (tree()[id].is_leaf()) leaves.push_back(id);
  }
  return leaves;
}

std::vector<RegionId> RegionIndex::LeavesOf(const Delta& delta, const MeshView& view) const {
  std::vector<RegionId> leaves;
  const PatchedMesh& mesh = view.mesh();
  const auto add = [&](PolygonId origin) { leaves.push_back(tree().LeafOf(origin)); };
  for (const Delta::Link& changed : delta.links) {
    add(changed.from);
    for (const SideId id : mesh.uploaded().sides(changed.from)) {
      if (mesh.uploaded().side(id).twin != kNoSide) add(mesh.uploaded().neighbour(id));
    }
    if (mesh.links().empty()) continue;
    mesh.ForEachPiece(changed.from, [&](PolygonId polygon) {
      for (const uint32_t link : mesh.LinksFrom(polygon))
        add(mesh.origin(mesh.links()[link].edge.to));
      for (const uint32_t link : mesh.LinksInto(polygon))
        add(mesh.origin(mesh.links()[link].edge.from));
    });
  }
  std::ranges::sort(leaves);
  leaves.erase(std::ranges::unique(leaves).begin(), leaves.end());
  return leaves;
}

std::unique_ptr<const Hierarchy> RegionIndex::Reweighted(const View& after, const Delta& delta,
                                                         uint64_t max_work) const {
  // A changed polygon costs at least a look at its neighbours.
  if (16 * delta.links.size() > max_work) return nullptr;
  const std::vector<RegionId> leaves = LeavesOf(delta, std::get<MeshView>(after));
  auto index = std::make_unique<RegionIndex>(*this);
  return index->Update(std::get<MeshView>(after), leaves, max_work, {}).ok() ? std::move(index)
                                                                             : nullptr;
}

absl::Status RegionIndex::Update(const MeshView& view, const std::vector<RegionId>& leaves,
                                 uint64_t max_work, const BuildControl& control) {
  std::priority_queue<RegionId, std::vector<RegionId>, std::greater<>> due;
  uint64_t foreseen = 0;
  for (const RegionId leaf : leaves) {
    if (table(leaf).fingerprint() == RegionTable::Fingerprint(view, tree(), leaf, unit_)) continue;
    due.push(leaf);
    foreseen += WorkToFill(tree()[leaf], tree().layout(leaf));
    if (foreseen > max_work) return TooMuchChanged();
    RETURN_IF_ERROR(control.Fits("regions", ErodedBytes(view)));
  }
  uint64_t work = 0;
  TautFrontier frontier;
  for (RegionId last = kNoRegion; !due.empty();) {
    const RegionId id = due.top();
    due.pop();
    if (std::exchange(last, id) == id) continue;
    const RegionTree::Region& region = tree()[id];
    RETURN_IF_ERROR(control.Fits("regions", bytes_.added + ErodedBytes(view)));
    // The parent is filled from its halves as they are, whatever it knew of them.
    for (const RegionId half : region.halves) {
      if (half == kNoRegion || EntryOf(half).known_above == nullptr) continue;
      Put(half, {EntryOf(half).table, nullptr, EntryOf(half).added});
    }
    ASSIGN_OR_RETURN(auto filled, Fill(view, id, frontier, work, max_work));
    Entry entry{std::move(filled), nullptr, true};
    if (const Entry& shared = tables_->entries[id]; *entry.table == *shared.table) {
      entry = {shared.table, nullptr, shared.added};
    }
    const Entry& old = EntryOf(id);
    const auto& known = old.known_above != nullptr ? old.known_above : old.table;
    if (region.parent != kNoRegion && entry.table != known) {
      // Going back to a shared table lets those above go back too.
      if (entry.added && entry.table->Resembles(*known)) {
        entry.known_above = known;
      } else {
        due.push(region.parent);
      }
    }
    Put(id, std::move(entry));
  }
  if (changed_.size() > 256 + tree().size() / 16) MergeChanges();
  return absl::OkStatus();
}

void RegionIndex::Put(RegionId region, Entry entry) {
  const auto added = [](const Entry& each) { return each.added ? BytesOf(each.table) : 0; };
  const Entry& old = EntryOf(region);
  bytes_.all += BytesOf(entry.table) - BytesOf(old.table);
  bytes_.added += added(entry) - added(old);
  const Entry& shared = tables_->entries[region];
  if (entry.table == shared.table && entry.known_above == shared.known_above) {
    changed_.erase(region);
  } else {
    changed_[region] = std::move(entry);
    maybe_changed_.set(region % maybe_changed_.size());
  }
}

// Each edit copies the changed entries, and each query looks among them.
void RegionIndex::MergeChanges() {
  const auto merged = std::make_shared<Tables>(*tables_);
  for (auto& [region, entry] : std::exchange(changed_, {}))
    merged->entries[region] = std::move(entry);
  maybe_changed_.reset();
  merged->bytes = bytes_;
  tables_ = merged;
  const MutexLock lock(family_->mutex_);
  if (first_ || family_->latest_.expired()) family_->latest_ = merged;
}

uint64_t RegionIndex::Label(const MeshView& view, PolygonId polygon,
                            std::vector<PolygonId>& also) const {
  const PatchedMesh& mesh = view.mesh();
  RegionId id = tree().LeafOf(mesh.origin(polygon));
  EdgeId way_out = kNoEdge;
  also.assign(1, polygon);
  const auto go = [&](EdgeId edge, PolygonId next) {
    if (tree().LeafOf(mesh.origin(next)) != id) {
      way_out = edge;
    } else if (std::ranges::find(also, next) == also.end()) {
      also.push_back(next);
    }
  };
  // The list grows meanwhile.
  for (size_t done = 0; done < also.size();) {
    const PolygonId here = also[done++];
    for (const SideId side : mesh.sides(here)) {
      if (view.CanUse(mesh.neighbour(side))) go(side, mesh.neighbour(side));
    }
    for (const uint32_t link : mesh.LinksFrom(here)) {
      if (view.LinkCost(link) != kInfinity) go(kLinkEdge + link, mesh.links()[link].edge.to);
    }
    for (const uint32_t link : mesh.LinksInto(here)) {
      if (view.LinkCost(link) != kInfinity) go(kLinkEdge + link, mesh.links()[link].edge.from);
    }
  }
  if (way_out == kNoEdge) return std::ranges::min(also);

  const std::span<const RegionTree::Gate> gates = layout(id).gates();
  auto gate = static_cast<size_t>(std::ranges::find(gates, way_out, &RegionTree::Gate::edge) -
                                  gates.begin());
  while (true) {
    const RegionId half = std::exchange(id, tree()[id].parent);
    const RegionTree::Layout region = layout(id);
    size_t point = gate;
    if (gate >= region.separator_count) {
      const std::span<const RegionTree::Origin> origins = region.origins();
      const auto found = std::ranges::find_if(origins, [&](RegionTree::Origin origin) {
        return origin.gate == gate && tree()[id].halves[origin.half] == half;
      });
      point = region.separator_count + static_cast<size_t>(found - origins.begin());
    }
    const size_t part = table(id).Part(point);
    if (part < region.separator_count) return (uint64_t{id} + 1) << 32 | part;
    gate = part - region.separator_count;
  }
}

}  // namespace waypost
