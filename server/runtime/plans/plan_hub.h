#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "absl/container/flat_hash_set.h"
#include "server/runtime/plan_session.h"
#include "server/runtime/plans/services.h"

namespace waypost {

struct SessionState;

// Opens plan sessions, and tells them when their graphs change. The pool must have stopped before
// it is destroyed. Thread-safe.
class PlanHub {
 public:
  PlanHub(const EngineOptions& options, Catalog& catalog, Indexer& indexer, PlannerPool& pool,
          TaskQueue& view_makers);

  // As Engine::OpenPlans.
  std::unique_ptr<PlanSession> Open(uint64_t share, std::function<void()> on_news);
  PlanStats stats() const;

 private:
  void Tell(const GraphEvent& event);

  PlanServices services_;
  std::mutex mutex_;
  absl::flat_hash_set<std::shared_ptr<SessionState>> sessions_;
  std::shared_ptr<void> watch_;
};

}  // namespace waypost
