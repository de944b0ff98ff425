#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/engine/engine.h"
#include "server/pool/await.h"
#include "waypost/mirror.h"

namespace waypost::library {

class Follower;

// What a Mirror and the C interface's queries share. Thread-safe, once it follows its server.
class MirrorParts {
 public:
  explicit MirrorParts(const MirrorOptions& options);
  ~MirrorParts();

  absl::Status Follow(const ClientOptions& server, const std::vector<std::string>& graphs);

  Engine& engine() { return engine_; }
  // Both are null for a mirror that stands alone.
  Client* client() { return client_.get(); }
  Follower* follower() { return follower_.get(); }
  bool stale() const;
  // It rises after each change to any graph.
  uint64_t generation() const { return generation_.load(std::memory_order_acquire); }

  // Pulls the graph if that might reach `min_version`. Fails if the graph is not followed.
  absl::Status Prepare(const std::string& graph, uint64_t min_version);

  // `ask` is one of the engine's methods that may answer on the calling thread.
  template <typename Query, typename Reply>
  absl::StatusOr<Reply> Ask(void (Engine::*ask)(Query, const Caller&, Clock::time_point,
                                                Done<Reply>),
                            Query query) {
    RETURN_IF_ERROR(Prepare(query.graph, query.min_version));
    return Await<Reply>([&](Done<Reply> done) {
      (engine_.*ask)(std::move(query), Caller(), Clock::time_point::max(), std::move(done));
    });
  }

 private:
  std::atomic<uint64_t> generation_ = 1;
  Engine engine_;
  std::shared_ptr<void> watch_;
  std::unique_ptr<Client> client_;
  std::unique_ptr<Follower> follower_;
};

}  // namespace waypost::library
