#pragma once

#include <memory>
#include <mutex>

#include "absl/status/statusor.h"
#include "server/index/build_control.h"
#include "server/index/cch_shape.h"
#include "server/index/hierarchy.h"
#include "server/nav/view.h"

namespace waypost {

// Builds the hierarchy that suits each view of one graph, and keeps what they can share. The graph
// must outlive it. Thread-safe.
class HierarchyFactory {
 public:
  explicit HierarchyFactory(const Graph& graph) : graph_(graph) {}

  // Fails with RESOURCE_EXHAUSTED if no hierarchy fits the budget.
  absl::StatusOr<std::unique_ptr<const Hierarchy>> Build(const View& view,
                                                         const BuildControl& control);

 private:
  absl::StatusOr<std::shared_ptr<const CchShape>> Shape(const BuildControl& control);

  const Graph& graph_;
  std::mutex mutex_;
  absl::StatusOr<std::shared_ptr<const CchShape>> shape_ = absl::CancelledError();
};

}  // namespace waypost
