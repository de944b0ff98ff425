#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "server/pool/job.h"
#include "server/pool/share.h"

namespace waypost {

// A queue of jobs in which clients take turns, and so do the connections of each client. Not
// thread-safe.
class FairQueue {
 public:
  bool empty() const { return client_turns_.empty(); }
  bool Has(uint64_t share) const { return queues_.contains(share); }

  void Push(std::unique_ptr<Job> job);
  // Takes a job of the share whose turn it is. The queue must not be empty.
  std::unique_ptr<Job> Pop(Clock::time_point now);
  // Takes the oldest job of a share that has one, unless that has waited half of the time that its
  // caller gave it, and then the newest. Under overload, jobs that start in order would each start
  // just too late to finish.
  std::unique_ptr<Job> PopFrom(uint64_t share, Clock::time_point now);
  // Takes the newest job of a share that may be refused; null if there is none.
  std::unique_ptr<Job> TakeRefusable(uint64_t share);
  // Moves the jobs that `matches` holds for to `taken`.
  void TakeIf(absl::FunctionRef<bool(const Job&)> matches,
              std::vector<std::unique_ptr<Job>>& taken);

  // The next share of the first client in turn that `matches` holds for.
  std::optional<uint64_t> FindClient(absl::FunctionRef<bool(ClientId)> matches) const;
  // The first of a client's shares in turn that `matches` holds for.
  std::optional<uint64_t> FindShare(ClientId client,
                                    absl::FunctionRef<bool(uint64_t)> matches) const;

 private:
  using Jobs = std::deque<std::unique_ptr<Job>>;

  std::unique_ptr<Job> Extract(uint64_t share, Jobs& queue, const Jobs::iterator& job);
  void EndTurns(uint64_t share);

  absl::flat_hash_map<uint64_t, Jobs> queues_;
  absl::flat_hash_map<ClientId, std::deque<uint64_t>> share_turns_;
  std::deque<ClientId> client_turns_;
};

}  // namespace waypost
