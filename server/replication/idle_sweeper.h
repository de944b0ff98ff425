#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/base/task_queue.h"
#include "server/catalog/catalog_updater.h"

namespace waypost {

// The memory that these take, counting once what a family shares.
uint64_t LoadedBytes(const std::vector<EntryPtr>& entries);

// Watches which graphs are used. It deletes the instances that expire, and drops from memory
// the graphs used least recently while they pass the budget.
//
// Servers compare no clocks. One that uses an instance says so in the store, several times within
// its expiry, and any server that has heard nothing for that long deletes it.
class IdleSweeper {
 public:
  // The arguments must outlive it.
  IdleSweeper(const StoreOptions& options, CatalogUpdater& updater)
      : options_(options), updater_(updater) {}

  // Sweeps from now on, on a thread of its own.
  void Start() { Schedule({}); }
  // One sweep, for a sweeper that was not started.
  void Sweep();
  uint64_t evictions() const { return evictions_; }

 private:
  struct Use {
    // The head's, when last seen.
    uint64_t sequence = 0;
    bool loaded = false;
    Clock::time_point used_here;
    // When other servers last had word that it is in use.
    Clock::time_point told;
  };

  void Schedule(Clock::duration pause);
  void TendExpiry(const GraphEntry& entry, Use& use, Clock::time_point now);
  void Trim(std::vector<EntryPtr> entries);
  // Gives whether the graph is out of memory now.
  bool Evict(const GraphEntry& seen);

  const StoreOptions& options_;
  CatalogUpdater& updater_;
  absl::flat_hash_map<std::string, Use> uses_;
  std::atomic<uint64_t> evictions_ = 0;
  TaskQueue thread_{"waypost-sweep"};
};

}  // namespace waypost
