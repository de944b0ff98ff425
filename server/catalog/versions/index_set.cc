#include "server/catalog/versions/index_set.h"

namespace waypost {
namespace {

// Labels and landmarks give lower bounds, which stay true while costs only rise.
template <typename Index>
bool StillBounds(const Built<Index>& built, const VersionedView& versioned) {
  return built.index != nullptr && NodeCount(versioned.view) <= NodeCount(built.versioned->view) &&
         !Compare(built.versioned->view, versioned.view).lowered;
}

}  // namespace

Indexes::Fit::Fit(const IndexSet& index_set, const VersionedView& versioned)
    : index_set_id(index_set.id),
      components_hold(
          (index_set.components.index != nullptr && index_set.components.index->lasting()) ||
          StillBounds(index_set.components, versioned)),
      landmarks_hold(StillBounds(index_set.landmarks, versioned)),
      any_angle_holds(index_set.any_angle.index != nullptr &&
                      Compare(index_set.any_angle.versioned->view, versioned.view).empty()) {
  if (index_set.hierarchy.index != nullptr) {
    since_hierarchy = Compare(index_set.hierarchy.versioned->view, versioned.view);
  }
}

IndexInfo Indexes::hierarchy_info() const {
  IndexInfo info = index_set_->hierarchy.info;
  if (!since_hierarchy().empty()) info.state = IndexState::kStale;
  return info;
}

}  // namespace waypost
