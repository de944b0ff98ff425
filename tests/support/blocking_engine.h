#pragma once

#include <future>
#include <memory>
#include <utility>

#include "server/engine/engine.h"

namespace waypost::testing {

// Calls `submit` with a callback, and gives what the callback will get.
template <typename Reply, typename Submit>
std::future<absl::StatusOr<Reply>> Later(Submit submit) {
  const auto promise = std::make_shared<std::promise<absl::StatusOr<Reply>>>();
  submit([promise](absl::StatusOr<Reply> reply) { promise->set_value(std::move(reply)); });
  return promise->get_future();
}

// Sends the query straight to the pool.
inline std::future<absl::StatusOr<PathReply>> AskLater(Engine& engine, const PathQuery& query,
                                                       const Caller& caller = {}) {
  return Later<PathReply>([&](const auto& done) { engine.FindPath(query, caller, {}, done); });
}

inline absl::StatusOr<PathReply> Ask(Engine& engine, const PathQuery& query) {
  return Later<PathReply>(
             [&](const auto& done) { engine.FindPath(query, {}, Clock::time_point::max(), done); })
      .get();
}
inline absl::StatusOr<CostTreeReply> Ask(Engine& engine, const CostTreeQuery& query) {
  return Later<CostTreeReply>([&](const auto& done) { engine.GetCostTree(query, {}, done); }).get();
}
inline absl::StatusOr<CostTableReply> Ask(Engine& engine, const CostTableQuery& query) {
  return Later<CostTableReply>([&](const auto& done) { engine.GetCostTable(query, {}, done); })
      .get();
}

inline PathQuery Between(const Location& start, const Location& goal,
                         PlannerKind planner = PlannerKind::kAuto) {
  PathQuery query;
  query.graph = "world";
  query.start = start;
  query.goals = {goal};
  query.planner = planner;
  return query;
}

}  // namespace waypost::testing
