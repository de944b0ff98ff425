#include "server/runtime/stock.h"

namespace waypost {
namespace {

NodeId NodeCount(const Scene& scene) {
  return std::visit([](const auto& view) { return view.node_count(); }, scene.view);
}

// Labels and landmarks give lower bounds, which stay true while costs only rise.
template <typename Index>
bool StillBounds(const Built<Index>& built, const Scene& scene) {
  return built.index != nullptr && NodeCount(scene) <= NodeCount(*built.scene) &&
         !Compare(built.scene->view, scene.view).lowered;
}

}  // namespace

Indexes::Fit::Fit(const Stock& stock, const Scene& scene)
    : stock_id(stock.id),
      components_hold((stock.components.index != nullptr && stock.components.index->lasting()) ||
                      StillBounds(stock.components, scene)),
      landmarks_hold(StillBounds(stock.landmarks, scene)) {
  if (stock.hierarchy.index != nullptr) {
    since_hierarchy = Compare(stock.hierarchy.scene->view, scene.view);
  }
}

IndexInfo Indexes::hierarchy_info() const {
  IndexInfo info = stock_->hierarchy.info;
  if (!since_hierarchy().empty()) info.state = IndexState::kStale;
  return info;
}

}  // namespace waypost
