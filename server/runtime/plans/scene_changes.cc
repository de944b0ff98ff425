#include "server/runtime/plans/scene_changes.h"

#include <algorithm>

namespace waypost {
namespace {

// The plans on one graph hear of an edit together, so few pairs are in use at once.
constexpr size_t kPairsKept = 64;
// Telling a search of this many takes about a slice.
constexpr size_t kMostChangedNodes = 16384;

NodeId NodeCount(const Scene& scene) {
  return std::visit([](const auto& view) { return view.node_count(); }, scene.view);
}

SceneChange Describe(const Scene& before, const Scene& after) {
  SceneChange change;
  // An edit may bring in terrain that tells this agent from another. There are fewer nodes when a
  // name has passed to a fork of an older version.
  if (!Comparable(before, after) || NodeCount(after) < NodeCount(before)) {
    change.unknown = change.sweeping = change.delta.lowered = change.delta.nodes_changed = true;
    return change;
  }
  const std::optional<Scene::Changes> known = after.ChangesSince(before.id);
  change.delta =
      known && known->size() == 1 ? known->front()->delta : Compare(before.view, after.view);
  size_t count = 2 * change.delta.links.size();
  for (const Delta::Region& region : change.delta.regions) {
    const Cell size = region.cells.max - region.cells.min + Cell{1, 1};
    count += static_cast<size_t>(size.x) * static_cast<size_t>(size.y);
  }
  change.sweeping = count > kMostChangedNodes;
  if (change.sweeping) return change;
  std::vector<NodeId>& nodes = change.nodes;
  ForEachChangedNode(change.delta, after.view, [&](NodeId node) { nodes.push_back(node); });
  std::ranges::sort(nodes);
  nodes.erase(std::ranges::unique(nodes).begin(), nodes.end());
  return change;
}

}  // namespace

std::shared_ptr<const SceneChange> SceneChanges::Between(const Scene& before, const Scene& after) {
  if (before.upload_id != after.upload_id) return nullptr;
  const std::shared_ptr<Entry> entry = EntryFor(before.id, after.id);
  std::call_once(entry->once, [&] { entry->change = Describe(before, after); });
  return {entry, &entry->change};
}

std::shared_ptr<SceneChanges::Entry> SceneChanges::EntryFor(uint64_t before, uint64_t after) {
  const std::lock_guard lock(mutex_);
  for (const std::shared_ptr<Entry>& entry : latest_) {
    if (entry->before == before && entry->after == after) return entry;
  }
  if (latest_.size() == kPairsKept) latest_.pop_back();
  latest_.push_front(std::make_shared<Entry>());
  latest_.front()->before = before;
  latest_.front()->after = after;
  return latest_.front();
}

}  // namespace waypost
