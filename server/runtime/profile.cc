#include "server/runtime/profile.h"

#include <utility>

namespace waypost {

std::shared_ptr<Profile> Profile::ForOneQuery(Graph graph) const {
  auto profile =
      std::make_shared<Profile>(std::make_shared<const Graph>(std::move(graph)), 0, shelf_);
  profile->scene_ = std::make_shared<const Scene>(profile->graph_, *scene());
  profile->has_view_ = true;
  return profile;
}

const std::shared_ptr<const Scene>& Profile::scene() const {
  if (has_view()) return scene_;
  const std::lock_guard lock(mutex_);
  if (scene_ == nullptr) scene_ = shelf_->SceneOf(graph_, step_);
  has_view_.store(true, std::memory_order_release);
  return scene_;
}

const Components& Profile::components() const {
  std::call_once(labelled_, [this] { components_ = std::make_unique<const Components>(view()); });
  return *components_;
}

Indexes Profile::indexes() const {
  const Scene& own = *scene();
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const Stock> stock = shelf_->stock();
  if (fit_ == nullptr || fit_->stock_id != stock->id) {
    fit_ = std::make_shared<const Indexes::Fit>(*stock, own);
  }
  return {std::move(stock), fit_};
}

}  // namespace waypost
