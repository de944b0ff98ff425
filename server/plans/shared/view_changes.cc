#include "server/plans/shared/view_changes.h"

#include <algorithm>

namespace waypost {
namespace {

// Telling a search of this many takes about a slice.
constexpr size_t kMostChangedNodes = 16384;

ViewChange Describe(const VersionedView& before, const VersionedView& after) {
  ViewChange change;
  // An edit may bring in terrain that tells this agent from another. There are fewer nodes when a
  // name has passed to a fork of an older version.
  const bool continuous = TraitsOf(after.view).continuous;
  if (!Comparable(before, after) ||
      (!continuous && NodeCount(after.view) < NodeCount(before.view))) {
    change.unknown = change.sweeping = change.delta.lowered = change.delta.nodes_changed = true;
    return change;
  }
  const std::optional<VersionedView::Changes> known = after.ChangesSince(before.id);
  change.delta =
      known && known->size() == 1 ? known->front()->delta : Compare(before.view, after.view);
  size_t count = 2 * change.delta.links.size();
  for (const Delta::Region& region : change.delta.regions) {
    const Cell size = region.cells.max - region.cells.min + Cell{1, 1};
    count += static_cast<size_t>(size.x) * static_cast<size_t>(size.y);
  }
  // The pieces that a kept search knows may be gone, and it could not ask for their moves.
  change.sweeping = count > kMostChangedNodes || (continuous && change.delta.nodes_changed);
  if (change.sweeping) return change;
  std::vector<NodeId>& nodes = change.nodes;
  ForEachChangedNode(change.delta, after.view, [&](NodeId node) { nodes.push_back(node); });
  std::ranges::sort(nodes);
  nodes.erase(std::ranges::unique(nodes).begin(), nodes.end());
  return change;
}

}  // namespace

std::shared_ptr<const ViewChange> ViewChangeCache::Between(const VersionedView& before,
                                                           const VersionedView& after) {
  if (before.upload_id != after.upload_id) return nullptr;
  const std::shared_ptr<Entry> entry = EntryFor(before.id, after.id);
  std::call_once(entry->once, [&] { entry->change = Describe(before, after); });
  return {entry, &entry->change};
}

std::shared_ptr<ViewChangeCache::Entry> ViewChangeCache::EntryFor(uint64_t before, uint64_t after) {
  const MutexLock lock(mutex_);
  const auto* found = latest_.Find({before, after});
  return found != nullptr ? *found : latest_.Insert({before, after}, std::make_shared<Entry>());
}

}  // namespace waypost
