#pragma once

#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/pool/caller.h"

namespace waypost {

// Calls `start(done)`, and blocks until that has been called.
template <typename Reply, typename Start>
absl::StatusOr<Reply> Await(Start start) {
  struct {
    Mutex mutex;
    CondVar answered;
    std::optional<absl::StatusOr<Reply>> reply;
  } slot;
  start(Done<Reply>([&slot](absl::StatusOr<Reply> reply) {
    const MutexLock lock(slot.mutex);
    slot.reply = std::move(reply);
    slot.answered.NotifyOne();
  }));
  const MutexLock lock(slot.mutex);
  while (!slot.reply) slot.answered.Wait(slot.mutex);
  return *std::move(slot.reply);
}

}  // namespace waypost
