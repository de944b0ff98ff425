#include "server/plans/plan_hub.h"

#include <utility>

#include "server/plans/session.h"

namespace waypost {

PlanHub::PlanHub(const PlanOptions& options, const QueryLimits& limits, uint32_t max_client_percent,
                 Catalog& catalog, Indexer& indexer, PlannerPool& pool, TaskQueue& view_makers)
    : services_{options, limits, max_client_percent, catalog, indexer, pool, view_makers},
      watch_(catalog.Watch(
          "", [this](const GraphEvent& event) { OnChange(event); }, /*loads=*/true)) {}

std::unique_ptr<PlanSession> PlanHub::Open(uint64_t share, std::function<void()> on_news) {
  const auto state = std::make_shared<SessionState>(services_, share, std::move(on_news));
  std::unique_ptr<PlanSession> session = MakeSession(state, [this, state] {
    const MutexLock lock(mutex_);
    sessions_.erase(state);
  });
  const MutexLock lock(mutex_);
  sessions_.insert(state);
  return session;
}

void PlanHub::OnChange(const GraphEvent& event) {
  const MutexLock lock(mutex_);
  for (const std::shared_ptr<SessionState>& session : sessions_) {
    MutexLock session_lock(session->mutex);
    if (!session->agent_table.TouchGraph(event.name)) continue;
    session_lock.Unlock();
    StartPlanJob(session);
  }
}

PlanStats PlanHub::stats() const {
  PlanStats stats = services_.memory.stats();
  stats.agents = services_.agents.held();
  stats.updates = services_.updates_taken.load(std::memory_order_relaxed);
  return stats;
}

}  // namespace waypost
