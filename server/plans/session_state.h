#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>

#include "common/mutex.h"
#include "server/plans/agent_table.h"
#include "server/plans/outbox.h"
#include "server/plans/plan_services.h"

namespace waypost {

// What a session shares with its job, which may outlive it by a slice.
struct SessionState {
  SessionState(PlanServices& plan_services, uint64_t pool_share, std::function<void()> callback)
      : services(plan_services), share(pool_share), on_news(std::move(callback)) {}

  PlanServices& services;
  const uint64_t share;
  std::atomic<bool> closed = false;

  // Writes to graphs wait for this, so nothing slow is done under it, and the catalog is not asked.
  Mutex mutex;
  AgentTable agent_table ABSL_GUARDED_BY(mutex);
  Outbox outbox ABSL_GUARDED_BY(mutex);
  bool has_job ABSL_GUARDED_BY(mutex) = false;
  // The job has ended for want of memory, and no other will start.
  std::atomic<bool> failed = false;

  // For the job to tell at the end of its slice.
  std::atomic<bool> has_news = false;

  // Never held together with `mutex`.
  Mutex news_mutex;
  std::function<void()> on_news ABSL_GUARDED_BY(news_mutex);  // Empty once closed.
};

// Sees that the session has a job in the pool, which works until nothing is due. With one job a
// session, however many agents it has, plans neither fill the pool's queue nor are refused by it.
void StartPlanJob(const std::shared_ptr<SessionState>& session);

}  // namespace waypost
