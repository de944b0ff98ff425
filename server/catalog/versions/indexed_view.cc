#include "server/catalog/versions/indexed_view.h"

#include <utility>

namespace waypost {

std::shared_ptr<IndexedView> IndexedView::ForOneQuery(Graph graph) const {
  auto indexed = std::make_shared<IndexedView>(std::make_shared<const Graph>(std::move(graph)), 0,
                                               index_cache_);
  indexed->versioned_ = std::make_shared<const VersionedView>(indexed->graph_, *versioned_view());
  indexed->has_view_ = true;
  return indexed;
}

const std::shared_ptr<const VersionedView>& IndexedView::versioned_view() const {
  if (has_view()) return versioned_;
  const MutexLock lock(mutex_);
  if (versioned_ == nullptr) versioned_ = index_cache_->ViewOf(graph_, step_);
  has_view_.store(true, std::memory_order_release);
  return versioned_;
}

const Components& IndexedView::components() const {
  std::call_once(labelled_, [this] { components_ = std::make_unique<const Components>(view()); });
  return *components_;
}

Indexes IndexedView::indexes() const {
  const VersionedView& own = *versioned_view();
  const MutexLock lock(mutex_);
  std::shared_ptr<const IndexSet> index_set = index_cache_->index_set();
  if (fit_ == nullptr || fit_->index_set_id != index_set->id) {
    fit_ = std::make_shared<const Indexes::Fit>(*index_set, own);
  }
  return {std::move(index_set), fit_};
}

}  // namespace waypost
