#include "server/index/hierarchy_factory.h"

#include "server/index/cch.h"
#include "server/index/corner_hierarchy.h"
#include "server/nav/status_macros.h"

namespace waypost {

absl::StatusOr<std::unique_ptr<const Hierarchy>> HierarchyFactory::Build(
    const View& view, const BuildControl& control) {
  if (const auto* grid = std::get_if<GridView>(&view);
      grid != nullptr && SuitsCornerHierarchy(*grid)) {
    auto hierarchy = BuildCornerHierarchy(*grid, control);
    if (!absl::IsResourceExhausted(hierarchy.status())) return hierarchy;
  }
  ASSIGN_OR_RETURN(std::shared_ptr<const CchShape> shape, Shape(control));
  return BuildCch(std::move(shape), view, control);
}

absl::StatusOr<std::shared_ptr<const CchShape>> HierarchyFactory::Shape(
    const BuildControl& control) {
  const std::lock_guard lock(mutex_);
  if (absl::IsCancelled(shape_.status())) shape_ = CchShape::Build(graph_, control);
  return shape_;
}

}  // namespace waypost
