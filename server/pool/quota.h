#pragma once

#include <cstdint>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "common/mutex.h"
#include "server/pool/share.h"

namespace waypost {

// Limits how many things of one kind are held at once, and keeps any one client from entry them
// all. Thread-safe.
class Quota {
 public:
  // What one holder has taken, which is given back when this ends. Not thread-safe.
  class Hold {
   public:
    Hold(Quota& quota, ClientId client) : quota_(quota), client_(client) {}
    ~Hold() { quota_.Give(client_, count_); }
    Hold(const Hold&) = delete;
    Hold& operator=(const Hold&) = delete;

    // Takes one more, or fails with RESOURCE_EXHAUSTED, naming the flag to raise.
    absl::Status Grow();
    void Shrink();

   private:
    Quota& quota_;
    ClientId client_;
    uint64_t count_ = 0;
  };

  // `things` and `flag` are for messages, as in "open streams" and "--max-streams".
  Quota(std::string things, std::string flag, uint64_t limit, uint32_t client_percent);

  uint64_t held() const;

 private:
  absl::Status Take(ClientId client);
  void Give(ClientId client, uint64_t count);

  const std::string things_;
  const std::string flag_;
  const uint64_t limit_;
  const uint64_t client_limit_;

  mutable Mutex mutex_;
  uint64_t held_ ABSL_GUARDED_BY(mutex_) = 0;
  absl::flat_hash_map<ClientId, uint64_t> held_by_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
