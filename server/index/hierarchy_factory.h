#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/graph/view.h"
#include "server/index/build_control.h"
#include "server/index/cch/cch_shape.h"
#include "server/index/hierarchy.h"
#include "server/index/regions/region_index.h"

namespace waypost {

// Builds the hierarchy that suits each view of the graphs that come from one upload, and lets them
// share what they can. Thread-safe.
class HierarchyFactory {
 public:
  // `view` is of `graph`. Fails with RESOURCE_EXHAUSTED if no hierarchy fits the budget.
  absl::StatusOr<std::unique_ptr<const Hierarchy>> Build(const Graph& graph, const View& view,
                                                         const BuildControl& control);
  // The first hierarchy of a graph that has taken another's place, if it can be made at once of
  // `old`, which is exact for `old_view`. Otherwise null.
  std::unique_ptr<const Hierarchy> Inherit(const Hierarchy& old, const View& old_view,
                                           const View& view, const BuildControl& control);

  // Writes what takes longest to build of a hierarchy that is exact for `view`, or gives false.
  bool Save(const Hierarchy& hierarchy, const View& view, ArchiveWriter& archive);
  // As Build, from what Save wrote for any graph. Fails if that is of no use.
  absl::StatusOr<std::unique_ptr<const Hierarchy>> Load(ArchiveReader& archive, const View& view,
                                                        const BuildControl& control);

 private:
  enum class Saved : uint8_t { kNothing, kCorners, kTiles, kRegions, kCchShape };
  using Result = absl::StatusOr<std::unique_ptr<const Hierarchy>>;

  Result BuildFor(const GridView& grid, const Graph& graph, const View& view,
                  const BuildControl& control);
  Result BuildFor(const MeshView& mesh, const Graph& graph, const View& view,
                  const BuildControl& control);
  template <typename AnyView>
  Result BuildFor(const AnyView& /*kind*/, const Graph& graph, const View& view,
                  const BuildControl& control) {
    return BuildCustomizable(graph, view, control);
  }
  std::unique_ptr<const Hierarchy> InheritFor(const Hierarchy& old, const MeshView& old_view,
                                              const MeshView& view, const BuildControl& control);
  template <typename OldView, typename AnyView>
  static std::unique_ptr<const Hierarchy> InheritFor(const Hierarchy& /*old*/,
                                                     const OldView& /*old_view*/,
                                                     const AnyView& /*view*/,
                                                     const BuildControl& /*control*/) {
    return nullptr;
  }
  static bool SaveFor(const Hierarchy& hierarchy, const GridView& grid, ArchiveWriter& archive);
  static bool SaveFor(const Hierarchy& hierarchy, const MeshView& mesh, ArchiveWriter& archive);
  template <typename AnyView>
  bool SaveFor(const Hierarchy& /*hierarchy*/, const AnyView& /*kind*/, ArchiveWriter& archive) {
    return SaveShape(archive);
  }
  bool SaveShape(ArchiveWriter& archive);
  static Result LoadFor(Saved saved, ArchiveReader& archive, const GridView& grid, const View& view,
                        const BuildControl& control);
  Result LoadFor(Saved saved, ArchiveReader& archive, const MeshView& mesh, const View& view,
                 const BuildControl& control);
  template <typename AnyView>
  Result LoadFor(Saved saved, ArchiveReader& archive, const AnyView& /*kind*/, const View& view,
                 const BuildControl& control) {
    return saved == Saved::kCchShape ? LoadShape(archive, view, control) : OfAnotherKind();
  }
  Result LoadShape(ArchiveReader& archive, const View& view, const BuildControl& control);
  static absl::Status OfAnotherKind() {
    return absl::NotFoundError("it is of another kind of graph");
  }
  Result BuildCustomizable(const Graph& graph, const View& view, const BuildControl& control);
  absl::StatusOr<std::shared_ptr<const CchShape>> Shape(const Graph& graph, const View& view,
                                                        const BuildControl& control);

  Mutex mutex_;
  std::weak_ptr<const CchShape> shape_ ABSL_GUARDED_BY(mutex_);
  // Why no shape fits, once that is known.
  absl::Status refusal_ ABSL_GUARDED_BY(mutex_);
  const std::shared_ptr<RegionIndex::Family> regions_ = std::make_shared<RegionIndex::Family>();
};

}  // namespace waypost
