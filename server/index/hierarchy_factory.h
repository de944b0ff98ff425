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

 private:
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
