#pragma once

#include <functional>
#include <memory>

#include "absl/container/flat_hash_set.h"
#include "common/mutex.h"
#include "server/plans/plan_services.h"
#include "server/plans/plan_session.h"

namespace waypost {

struct SessionState;

// Opens plan sessions, and tells them when their graphs change. The pool must have stopped before
// it is destroyed. Thread-safe.
class PlanHub {
 public:
  PlanHub(const PlanOptions& options, const QueryLimits& limits, uint32_t max_client_percent,
          Catalog& catalog, Indexer& indexer, PlannerPool& pool, TaskQueue& view_makers);

  // As Engine::OpenPlans.
  std::unique_ptr<PlanSession> Open(uint64_t share, std::function<void()> on_news);
  PlanStats stats() const;

 private:
  void OnChange(const GraphEvent& event);

  PlanServices services_;
  Mutex mutex_;
  absl::flat_hash_set<std::shared_ptr<SessionState>> sessions_ ABSL_GUARDED_BY(mutex_);
  std::shared_ptr<void> watch_;
};

}  // namespace waypost
