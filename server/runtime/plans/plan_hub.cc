#include "server/runtime/plans/plan_hub.h"

#include <utility>

#include "server/runtime/plans/session.h"

namespace waypost {

PlanHub::PlanHub(const EngineOptions& options, Catalog& catalog, Indexer& indexer,
                 PlannerPool& pool, TaskQueue& view_makers)
    : services_{options, catalog, indexer, pool, view_makers},
      watch_(catalog.Watch(
          "", [this](const GraphEvent& event) { Tell(event); }, /*loads=*/true)) {}

std::unique_ptr<PlanSession> PlanHub::Open(uint64_t share, std::function<void()> on_news) {
  const auto state = std::make_shared<SessionState>(services_, share, std::move(on_news));
  std::unique_ptr<PlanSession> session = MakeSession(state, [this, state] {
    const std::lock_guard lock(mutex_);
    sessions_.erase(state);
  });
  const std::lock_guard lock(mutex_);
  sessions_.insert(state);
  return session;
}

void PlanHub::Tell(const GraphEvent& event) {
  const std::lock_guard lock(mutex_);
  for (const std::shared_ptr<SessionState>& session : sessions_) {
    std::unique_lock session_lock(session->mutex);
    if (!session->roster.TouchGraph(event.name)) continue;
    session_lock.unlock();
    StartPlanJob(session);
  }
}

PlanStats PlanHub::stats() const {
  PlanStats stats = services_.memory.stats();
  stats.agents = services_.agents.held();
  return stats;
}

}  // namespace waypost
