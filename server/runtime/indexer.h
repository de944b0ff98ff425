#pragma once

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/snapshot.h"
#include "server/runtime/task_queue.h"

namespace waypost {

// Builds indexes in the background, each at most once. Where a hierarchy would pass the budget, it
// builds landmarks. Thread-safe.
class Indexer {
 public:
  using KeepWaiting = std::function<absl::Status()>;

  explicit Indexer(IndexOptions options);

  // For queries, which may be many: these do nothing while a long line of builds waits.
  void SuggestHierarchy(const Pinned& pinned);
  void SuggestLandmarks(const std::shared_ptr<Snapshot>& snapshot);

  void StartHierarchy(const Pinned& pinned);
  // These block until the index is done, `keep_waiting` fails, or it is retired (ABORTED).
  absl::StatusOr<IndexInfo> AwaitHierarchy(const Pinned& pinned, const KeepWaiting& keep_waiting);
  absl::StatusOr<IndexInfo> AwaitLandmarks(const std::shared_ptr<Snapshot>& snapshot,
                                           const KeepWaiting& keep_waiting);

 private:
  std::function<void()> HierarchyTask(const Pinned& pinned);
  std::function<void()> LandmarksTask(const std::shared_ptr<Snapshot>& snapshot);
  void BuildLandmarks(Snapshot& snapshot);
  template <typename Index, typename Build>
  void Fill(const Snapshot& snapshot, IndexSlot<Index>& slot, const std::atomic<bool>& retired,
            Build build);

  IndexOptions options_;
  TaskQueue builders_;
};

}  // namespace waypost
