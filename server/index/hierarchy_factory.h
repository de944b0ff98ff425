#pragma once

#include <memory>
#include <mutex>

#include "absl/status/statusor.h"
#include "server/graph/view.h"
#include "server/index/build_control.h"
#include "server/index/cch_shape.h"
#include "server/index/hierarchy.h"

namespace waypost {

// Builds the hierarchy that suits each view of the graphs that come from one upload, and lets them
// share what they can. Thread-safe.
class HierarchyFactory {
 public:
  // `view` is of `graph`. Fails with RESOURCE_EXHAUSTED if no hierarchy fits the budget.
  absl::StatusOr<std::unique_ptr<const Hierarchy>> Build(const Graph& graph, const View& view,
                                                         const BuildControl& control);

 private:
  absl::StatusOr<std::shared_ptr<const CchShape>> Shape(const Graph& graph, const View& view,
                                                        const BuildControl& control);

  std::mutex mutex_;
  std::weak_ptr<const CchShape> shape_;
  // Why no shape fits, once that is known.
  absl::Status refusal_;
};

}  // namespace waypost
