#pragma once

#include <algorithm>
#include <cstdint>
#include <list>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/plans/plan_session.h"

namespace waypost {

// The updates of one session that have not been taken: each agent's latest route, and refusals.
class Outbox {
 public:
  bool empty() const { return updates_.empty(); }
  size_t refusals() const { return updates_.size() - routes_.size(); }

  // A route takes the place in line of the one that it replaces, so that a busy agent is not put
  // off for ever. It keeps the weightier reason, so that a start is always answered as one.
  void Put(PlanUpdate update) {
    if (update.reason == PlanReason::kRefused) return updates_.push_back(std::move(update));
    if (const auto found = routes_.find(update.agent_id); found != routes_.end()) {
      update.reason = std::min(update.reason, found->second->reason);
      *found->second = std::move(update);
    } else {
      const auto place = updates_.insert(updates_.end(), std::move(update));
      routes_.emplace(place->agent_id, place);
    }
  }

  void WithdrawRoute(uint64_t agent_id) {
    if (const auto route = routes_.extract(agent_id)) updates_.erase(route.mapped());
  }

  // At least one, if there is any.
  std::vector<PlanUpdate> Take(size_t max_points) {
    // An update without points takes about as much room as this many.
    constexpr size_t kLeastPoints = 4;
    std::vector<PlanUpdate> taken;
    taken.reserve(std::min(updates_.size(), max_points / kLeastPoints + 1));
    for (size_t points = 0; !empty() && (taken.empty() || points < max_points);) {
      const PlanUpdate& update = taken.emplace_back(std::move(updates_.front()));
      updates_.pop_front();
      if (update.reason != PlanReason::kRefused) routes_.erase(update.agent_id);
      points += std::max(update.result.ok() ? update.result->points.size() : 0, kLeastPoints);
      if (update.result.ok() && update.result->trace != nullptr) {
        points +=
            update.result->trace->expanded_nodes.size() + update.result->trace->lessons.size();
      }
    }
    return taken;
  }

 private:
  std::list<PlanUpdate> updates_;
  absl::flat_hash_map<uint64_t, std::list<PlanUpdate>::iterator> routes_;
};

}  // namespace waypost
