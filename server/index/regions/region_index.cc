#include "server/index/regions/region_index.h"

#include <algorithm>
#include <functional>
#include <queue>

#include "common/status_macros.h"

namespace waypost {
namespace {

// The headers of a table's allocations.
constexpr size_t kTableOverhead = 64;

// What a typical side costs on the commonest ground. So two agents have the same tables wherever
// their costs differ only by a factor.
double UnitOf(const MeshView& view) {
  const Mesh& mesh = view.mesh();
  std::pair<uint32_t, double> commonest{0, 1};
  for (size_t terrain = 0; terrain < mesh.terrain_counts().size(); ++terrain) {
    const double cost = view.UnitCost(PolygonState{mesh.content().terrains[terrain]});
    if (cost != kInfinity) commonest = std::max(commonest, {mesh.terrain_counts()[terrain], cost});
  }
  return commonest.second * mesh.typical_length();
}

bool HasTable(const RegionTree::Region& region) {
  return !region.is_leaf() || region.parent != kNoRegion;
}

// In steps of a few nanoseconds.
uint64_t WorkToFill(const RegionTree::Region& region) {
  const uint64_t front = uint64_t{region.separator_count} + region.gate_count;
  return region.is_leaf() ? 16 * front * (region.member_count + front)
                          : (1 + region.separator_count / 32) * front * front;
}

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
    std::vector<RegionId> leaves;
    for (RegionId id = 0; id < index->tree().size(); ++id) {
      if (index->tree()[id].is_leaf()) leaves.push_back(id);
    }
    RETURN_IF_ERROR(index->Update(view, leaves, UINT64_MAX, control));
    return index;
  }

  const auto tables = std::make_shared<Tables>();
  ASSIGN_OR_RETURN(tables->tree, RegionTree::Build(view.mesh(), control));
  tables->entries.resize(tables->tree->size());
  tables->bytes.all = HeapBytes(tables->entries);
  index->tables_ = tables;
  TautFrontier frontier;
  for (RegionId id = 0; id < tables->tree->size(); ++id) {
    if (!HasTable(index->tree()[id])) continue;
    tables->entries[id] = {std::make_shared<const RegionTable>(index->Fill(view, id, frontier))};
    tables->bytes.all += index->table(id).bytes() + kTableOverhead;
    RETURN_IF_ERROR(control.Fits("regions", tables->tree->bytes() + tables->bytes.all));
  }
  index->bytes_ = tables->bytes;
  index->first_ = true;
  const MutexLock lock(family->mutex_);
  family->latest_ = tables;
  return index;
}

RegionTable RegionIndex::Fill(const MeshView& view, RegionId region, TautFrontier& frontier) const {
  const auto [first, second] = tree()[region].halves;
  return first == kNoRegion
             ? RegionTable::OfLeaf(view, tree(), region, unit_, frontier)
             : RegionTable::OfHalves(tree(), region, {&table(first), &table(second)});
}

std::unique_ptr<const Hierarchy> RegionIndex::Reweighted(const View& after, const Delta& delta,
                                                         uint64_t max_work) const {
  // A changed polygon costs at least a look at its neighbours.
  if (16 * delta.links.size() > max_work) return nullptr;
  std::vector<RegionId> leaves;
  ForEachChangedNode(delta, after,
                     [&](PolygonId polygon) { leaves.push_back(tree().LeafOf(polygon)); });
  std::ranges::sort(leaves);
  leaves.erase(std::ranges::unique(leaves).begin(), leaves.end());
  auto index = std::make_unique<RegionIndex>(*this);
  return index->Update(std::get<MeshView>(after), leaves, max_work, {}).ok() ? std::move(index)
                                                                             : nullptr;
}

absl::Status RegionIndex::Update(const MeshView& view, const std::vector<RegionId>& leaves,
                                 uint64_t max_work, const BuildControl& control) {
  std::priority_queue<RegionId, std::vector<RegionId>, std::greater<>> due;
  uint64_t work = 0;
  for (const RegionId leaf : leaves) {
    if (!HasTable(tree()[leaf]) ||
        table(leaf).fingerprint() == RegionTable::Fingerprint(view, tree(), leaf, unit_)) {
      continue;
    }
    due.push(leaf);
    work += WorkToFill(tree()[leaf]);
  }
  TautFrontier frontier;
  for (RegionId last = kNoRegion; !due.empty();) {
    const RegionId id = due.top();
    due.pop();
    if (std::exchange(last, id) == id) continue;
    const RegionTree::Region& region = tree()[id];
    if (!region.is_leaf()) work += WorkToFill(region);
    if (work > max_work) return absl::ResourceExhaustedError("too much has changed");
    RETURN_IF_ERROR(control.Fits("regions", bytes_.added));
    // The parent is filled from its halves as they are, whatever it knew of them.
    for (const RegionId half : region.halves) {
      if (half == kNoRegion || EntryOf(half).known_above == nullptr) continue;
      Put(half, {EntryOf(half).table, nullptr, EntryOf(half).added});
    }
    Entry entry{std::make_shared<const RegionTable>(Fill(view, id, frontier)), nullptr, true};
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
  const auto added = [](const Entry& each) {
    return each.added ? each.table->bytes() + kTableOverhead : 0;
  };
  const Entry& old = EntryOf(region);
  bytes_.all += entry.table->bytes() - old.table->bytes();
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
  const Mesh& mesh = view.mesh();
  RegionId id = tree().LeafOf(polygon);
  EdgeId way_out = kNoEdge;
  also.assign(1, polygon);
  const auto go = [&](EdgeId edge, PolygonId next) {
    if (tree().LeafOf(next) != id) {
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

  const std::span<const RegionTree::Gate> gates = tree().gates(tree()[id]);
  auto gate = static_cast<size_t>(std::ranges::find(gates, way_out, &RegionTree::Gate::edge) -
                                  gates.begin());
  while (true) {
    const RegionId half = std::exchange(id, tree()[id].parent);
    const RegionTree::Region& region = tree()[id];
    size_t point = gate;
    if (gate >= region.separator_count) {
      const std::span<const RegionTree::Origin> origins = tree().origins(region);
      const auto found = std::ranges::find_if(origins, [&](RegionTree::Origin origin) {
        return origin.gate == gate && region.halves[origin.half] == half;
      });
      point = region.separator_count + static_cast<size_t>(found - origins.begin());
    }
    const size_t part = table(id).Part(point);
    if (part < region.separator_count) return (uint64_t{id} + 1) << 32 | part;
    gate = part - region.separator_count;
  }
}

}  // namespace waypost
