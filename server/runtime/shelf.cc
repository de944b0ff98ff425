#include "server/runtime/shelf.h"

#include <utility>

namespace waypost {

std::shared_ptr<const Scene> Shelf::SceneOf(const std::shared_ptr<const Graph>& graph,
                                            uint64_t step) {
  Latest earlier = latest();
  if (earlier.scene == nullptr) return FirstScene(graph, step);
  if (earlier.scene->graph != graph) {
    auto scene = std::make_shared<Scene>(graph, *earlier.scene);
    if (step > earlier.step) scene->Remember(*earlier.scene);
    earlier.scene = std::move(scene);
  }
  Offer(earlier.scene, step);
  return earlier.scene;
}

std::shared_ptr<const Scene> Shelf::FirstScene(const std::shared_ptr<const Graph>& graph,
                                               uint64_t step) {
  std::unique_lock lock(first_scene_mutex_);
  if (latest().scene != nullptr) {
    lock.unlock();
    return SceneOf(graph, step);
  }
  const std::shared_ptr<const Scene> scene =
      origin_ != nullptr ? origin_->SceneOf(graph, 0)
                         : std::make_shared<const Scene>(graph, agent_, upload_id_);
  if (origin_ == nullptr) {
    const auto components = Components::Quick(scene->view);
    Restock([&](Stock& stock) { stock.components = {scene, components, {}, step}; });
  }
  Offer(scene, step);
  return scene;
}

void Shelf::Offer(const std::shared_ptr<const Scene>& scene, uint64_t step) {
  Latest replaced;  // Freed after the lock is let go.
  const std::lock_guard lock(mutex_);
  if (latest_.scene == nullptr || step > latest_.step) {
    replaced = std::exchange(latest_, {scene, step});
  }
}

Shelf::Latest Shelf::latest() const {
  const std::lock_guard lock(mutex_);
  return latest_;
}

std::shared_ptr<const Stock> Shelf::stock() const {
  static const auto empty = std::make_shared<const Stock>();
  if (const std::lock_guard lock(mutex_); stock_ != nullptr) return stock_;
  return origin_ != nullptr ? origin_->stock() : empty;
}

bool Shelf::has_own_stock() const {
  const std::lock_guard lock(mutex_);
  return stock_ != nullptr;
}

void Shelf::Restock(absl::FunctionRef<void(Stock&)> change) {
  auto changed = std::make_shared<Stock>(*stock());
  // The origin's steps are those of another line.
  changed->components.step = changed->hierarchy.step = changed->landmarks.step = 0;
  std::shared_ptr<const Stock> replaced;  // Freed after the lock is let go.
  const std::lock_guard lock(mutex_);
  if (stock_ != nullptr) *changed = *stock_;
  change(*changed);
  changed->id = NextId();
  replaced = std::exchange(stock_, std::move(changed));
}

}  // namespace waypost
