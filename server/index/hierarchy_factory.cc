#include "server/index/hierarchy_factory.h"

#include "common/status_macros.h"
#include "server/index/cch/cch.h"
#include "server/index/corners/corner_hierarchy.h"
#include "server/index/tiles/paired_hierarchy.h"
#include "server/index/tiles/tile_index.h"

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
  auto tiles = TileIndex::Build(grid, control);
  // A CCH is far larger, so it serves alone only where tiles cannot hold the costs or links.
  if (absl::IsFailedPrecondition(tiles.status())) return BuildCustomizable(graph, view, control);
  // Dense noise has small separators, which make a CCH several times as fast, and affordable.
  constexpr NodeId kMostNoisyCells = 1 << 19;
  const bool dense_noise = SuitsCornerHierarchy(grid) && grid.node_count() <= kMostNoisyCells &&
                           6 * grid.open().Count() <= 5 * size_t{grid.node_count()};
  if (!tiles.ok() || !dense_noise) return tiles;
  auto fast =
      BuildCustomizable(graph, view, {control.budget_bytes - (*tiles)->bytes(), control.cancelled});
  if (!fast.ok()) return tiles;
  return std::make_unique<const PairedHierarchy>(*std::move(fast), *std::move(tiles));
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

bool HierarchyFactory::Save(const Hierarchy& hierarchy, const View& view, ArchiveWriter& archive) {
  return std::visit([&](const auto& kind) { return SaveFor(hierarchy, kind, archive); }, view);
}

bool HierarchyFactory::SaveFor(const Hierarchy& hierarchy, const GridView& /*grid*/,
                               ArchiveWriter& archive) {
  const auto* tiles = dynamic_cast<const TileIndex*>(&hierarchy);
  archive(tiles != nullptr ? Saved::kTiles : Saved::kCorners);
  if (tiles == nullptr) return SaveCornerHierarchy(hierarchy, archive);
  tiles->Save(archive);
  return true;
}

bool HierarchyFactory::SaveFor(const Hierarchy& hierarchy, const MeshView& mesh,
                               ArchiveWriter& archive) {
  archive(Saved::kRegions);
  static_cast<const RegionIndex&>(hierarchy).Save(mesh, archive);
  return true;
}

bool HierarchyFactory::SaveShape(ArchiveWriter& archive) {
  MutexLock lock(mutex_);
  const std::shared_ptr<const CchShape> shape = shape_.lock();
  lock.Unlock();
  if (shape == nullptr) return false;
  archive(Saved::kCchShape);
  CchShape::Fields(*shape, archive);
  return true;
}

absl::StatusOr<std::unique_ptr<const Hierarchy>> HierarchyFactory::Load(
    ArchiveReader& archive, const View& view, const BuildControl& control) {
  const auto saved = archive.Take<Saved>();
  return std::visit([&](const auto& kind) { return LoadFor(saved, archive, kind, view, control); },
                    view);
}

HierarchyFactory::Result HierarchyFactory::LoadShape(ArchiveReader& archive, const View& view,
                                                     const BuildControl& control) {
  const auto shape = std::make_shared<CchShape>();
  CchShape::Fields(*shape, archive);
  // Any shape will do that has an arc for each move.
  if (!archive.ok() || !Covers(*shape, view)) return absl::NotFoundError("it is of another graph");
  {
    const MutexLock lock(mutex_);
    shape_ = shape;
  }
  return BuildCch(shape, view, control);
}

HierarchyFactory::Result HierarchyFactory::LoadFor(Saved saved, ArchiveReader& archive,
                                                   const GridView& grid, const View& /*view*/,
                                                   const BuildControl& control) {
  if (saved == Saved::kCorners)
    return LoadCornerHierarchy(archive, grid, control, LabelAllowance(grid));
  if (saved == Saved::kTiles) return TileIndex::Load(archive, grid, control);
  return OfAnotherKind();
}

HierarchyFactory::Result HierarchyFactory::LoadFor(Saved saved, ArchiveReader& archive,
                                                   const MeshView& mesh, const View& /*view*/,
                                                   const BuildControl& control) {
  if (saved != Saved::kRegions) return OfAnotherKind();
  return RegionIndex::Load(archive, mesh, regions_, control);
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
