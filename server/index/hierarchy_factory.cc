#include "server/index/hierarchy_factory.h"

#include "common/status_macros.h"
#include "server/index/cch/cch.h"
#include "server/index/corners/corner_hierarchy.h"

namespace waypost {
namespace {

bool Covers(const CchShape& shape, const View& view) {
  return std::visit(
      [&](const auto& kind) {
        for (NodeId node = 0; node < kind.node_count(); ++node) {
          if (!shape.CoversMovesFrom(kind, node)) return false;
        }
        return true;
      },
      view);
}

}  // namespace

absl::StatusOr<std::unique_ptr<const Hierarchy>> HierarchyFactory::Build(
    const Graph& graph, const View& view, const BuildControl& control) {
  return std::visit([&](const auto& kind) { return BuildFor(kind, graph, view, control); }, view);
}

HierarchyFactory::Result HierarchyFactory::BuildFor(const GridView& grid, const Graph& graph,
                                                    const View& view, const BuildControl& control) {
  if (SuitsCornerHierarchy(grid)) {
    auto hierarchy = BuildCornerHierarchy(grid, control, LabelAllowance(grid));
    if (!absl::IsResourceExhausted(hierarchy.status())) return hierarchy;
  }
  return BuildCustomizable(graph, view, control);
}

HierarchyFactory::Result HierarchyFactory::BuildFor(const MeshView& mesh, const Graph& /*graph*/,
                                                    const View& /*view*/,
                                                    const BuildControl& control) {
  return RegionIndex::Build(mesh, regions_, control);
}

std::unique_ptr<const Hierarchy> HierarchyFactory::Inherit(const Hierarchy& old,
                                                           const View& old_view, const View& view,
                                                           const BuildControl& control) {
  return std::visit(
      [&](const auto& was, const auto& is) { return InheritFor(old, was, is, control); }, old_view,
      view);
}

std::unique_ptr<const Hierarchy> HierarchyFactory::InheritFor(const Hierarchy& old,
                                                              const MeshView& old_view,
                                                              const MeshView& view,
                                                              const BuildControl& control) {
  const MeshShift* shift = view.graph().mesh().shift();
  if (shift == nullptr || shift->from.lock() != old_view.mesh().shared_mesh()) return nullptr;
  auto index = static_cast<const RegionIndex&>(old).Spliced(old_view, view, regions_, control);
  return index.ok() ? *std::move(index) : nullptr;
}

HierarchyFactory::Result HierarchyFactory::BuildCustomizable(const Graph& graph, const View& view,
                                                             const BuildControl& control) {
  ASSIGN_OR_RETURN(std::shared_ptr<const CchShape> shape, Shape(graph, view, control));
  return BuildCch(std::move(shape), view, control);
}

absl::StatusOr<std::shared_ptr<const CchShape>> HierarchyFactory::Shape(
    const Graph& graph, const View& view, const BuildControl& control) {
  const MutexLock lock(mutex_);
  if (auto kept = shape_.lock(); kept != nullptr && Covers(*kept, view)) return kept;
  RETURN_IF_ERROR(refusal_);
  auto built = CchShape::Build(graph, control);
  if (built.ok()) shape_ = *built;
  if (absl::IsResourceExhausted(built.status())) refusal_ = built.status();
  return built;
}

}  // namespace waypost
