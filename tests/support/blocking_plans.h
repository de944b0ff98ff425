#pragma once

#include <condition_variable>
#include <cstdint>
#include <limits>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <utility>
#include <vector>

#include "server/engine/engine.h"

namespace waypost::testing {

// A plan session that can be waited for. It sleeps between the session's news, so news that is
// lost shows as a hang. For one thread.
class BlockingPlans {
 public:
  explicit BlockingPlans(Engine& engine, uint64_t share = 0)
      : session_(engine.OpenPlans(share, [this] {
          const std::lock_guard lock(mutex_);
          has_news_ = true;
          news_.notify_one();
        })) {}

  PlanSession& session() { return *session_; }

  // Commands are numbered from 1.
  template <typename Command>
  void Send(uint64_t agent_id, Command command) {
    std::vector<PlanCommand> commands;
    commands.push_back({agent_id, ++sequence_, std::move(command)});
    const absl::Status status = session_->Apply(std::move(commands));
    if (!status.ok()) throw std::runtime_error(status.ToString());
  }
  uint64_t sequence() const { return sequence_; }

  void AwaitNews() {
    std::unique_lock lock(mutex_);
    news_.wait(lock, [this] { return std::exchange(has_news_, false); });
  }

  // Takes updates until the session is settled.
  std::vector<PlanUpdate> Settle() {
    std::vector<PlanUpdate> updates;
    while (true) {
      for (PlanUpdate& update : session_->Take(std::numeric_limits<size_t>::max())) {
        updates.push_back(std::move(update));
      }
      if (session_->Settled()) return updates;
      AwaitNews();
    }
  }

 private:
  std::mutex mutex_;
  std::condition_variable news_;
  bool has_news_ = false;
  uint64_t sequence_ = 0;
  std::unique_ptr<PlanSession> session_;
};

inline PlanSpec PlanBetween(const Location& start, const Location& goal,
                            PlannerKind planner = PlannerKind::kAuto) {
  PlanSpec spec;
  spec.graph = "world";
  spec.start = start;
  spec.goal = goal;
  spec.planner = planner;
  return spec;
}

}  // namespace waypost::testing
