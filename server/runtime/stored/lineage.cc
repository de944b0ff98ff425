#include "server/runtime/stored/lineage.h"

#include <utility>

namespace waypost {

std::shared_ptr<Family> Lineage::FamilyOf(const Holding& holding) {
  const store::Head& head = holding.head;
  const store::LayerPtr& base = store::BaseOf(holding.layer);
  const std::lock_guard lock(mutex_);
  std::shared_ptr<Family> family = families_[base->id].lock();
  // A line cannot go back, as it would have to if the database were rolled back.
  const auto serves_root = [&](const Line& root) {
    return root.name() == head.name && root.default_shelf()->latest().step <= head.step;
  };
  if (family != nullptr && (head.is_instance() || serves_root(*family->root))) return family;
  absl::erase_if(families_, [](const auto& entry) { return entry.second.expired(); });
  family = std::make_shared<Family>(Family{
      base, std::make_shared<Line>(head.is_instance() ? head.root : head.name, max_agents_)});
  family->root->set_first_version(1);
  families_[base->id] = family;
  return family;
}

void Lineage::Place(std::shared_ptr<const Graph> graph, Holding& holding) {
  const store::Head& head = holding.head;
  holding.family = FamilyOf(holding);
  std::shared_ptr<Line> line = holding.family->root;
  if (head.is_instance()) {
    // The shared index is to be of the upload, not of whichever instance came first.
    if (Shelf& shelf = *line->default_shelf(); shelf.latest().scene == nullptr) {
      shelf.SceneOf(holding.family->base->graph, 1);
    }
    line = std::make_shared<Line>(
        head.name, line,
        Line::Parentage{head.parent, head.parent_version, head.expire_after_idle_seconds});
  }
  holding.snapshot = std::make_shared<Snapshot>(line, head.step, std::move(graph));
  holding.snapshot->ProfileOn(line->default_shelf())->scene();
}

}  // namespace waypost
