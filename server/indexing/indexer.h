#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <memory>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/base/task_queue.h"
#include "server/catalog/index_updater.h"
#include "server/catalog/versions/snapshot.h"
#include "server/indexing/index_builder.h"
#include "server/indexing/index_options.h"

namespace waypost {

// Decides when the indexes in a cache are built, in the background. Requests for one cache are
// coalesced, a build is for the latest version, and a cache rests as long as its last build took.
// Graphs of very different sizes have different threads, so a small one never waits for a large.
//
// A Pinned whose view is in the landmark cache stands for landmarks, and any other for a hierarchy.
// Thread-safe.
class Indexer final : public IndexUpdater {
 public:
  using KeepWaiting = std::function<absl::Status()>;

  explicit Indexer(const IndexOptions& options);

  // Derives the views that queries are about to need, and re-weights their hierarchies if that
  // takes no more than a few milliseconds.
  void BeforePublishing(Snapshot& edited) override;
  void BeforeReplacing(Snapshot& old, Snapshot& upload) override;
  void AfterPublishing(const std::shared_ptr<Snapshot>& snapshot) override;

  // For a query: the hierarchy if it is exact, or is local and can quickly be made so. Else null.
  std::shared_ptr<const Hierarchy> ExactHierarchy(const Pinned& pinned);

  // A query found the index missing. An instance asks for the one that all instances of its upload
  // share. It is ignored while many builds wait.
  void Suggest(const Pinned& pinned);
  // A query searched without the index, which is stale. That is rebuilt once such searches have
  // taken as long as a build will, unless many builds wait.
  void NoteLoss(const Pinned& pinned, Clock::duration lost);

  // Blocks until the index is done for this version or a later one, `keep_waiting` fails, or the
  // cache is retired (ABORTED).
  absl::StatusOr<IndexInfo> Await(const Pinned& pinned, const KeepWaiting& keep_waiting);

  // The same for the any-angle index, which from now on is built anew whenever edits pause.
  absl::StatusOr<IndexInfo> AwaitAnyAngle(const Pinned& pinned, const KeepWaiting& keep_waiting);

  // Runs other work that cannot be sliced, in turn with the builds for graphs of this size.
  void Post(NodeId node_count, const std::function<void()>& task) {
    ThreadsFor(node_count).Post(task);
  }

  uint64_t budget_bytes() const { return builder_.budget_bytes(); }

 private:
  // A task that waits keeps no replaced graph alive.
  struct Task {
    uint64_t cache_id = 0;
    NodeId node_count = 0;
    std::weak_ptr<GraphHistory> history;
    std::weak_ptr<AgentIndexCache> index_cache;
    std::weak_ptr<IndexedView> indexed;
  };

  // What has been asked of a cache since its task last started.
  struct Requests {
    bool any = false;
    // Someone waits for it, so it is built even if instances have used up their budget.
    bool awaited = false;
  };

  void ReweightNow(const VersionedView& before, const IndexedView& after, uint64_t step);
  // Waits a little for a build to end, unless there is no more point in waiting.
  absl::Status Wait(AgentIndexCache& index_cache, const KeepWaiting& keep_waiting);
  void Refresh(const Pinned& pinned, bool awaited = false);
  void Request(NodeId node_count, const std::shared_ptr<GraphHistory>& history,
               const std::shared_ptr<AgentIndexCache>& index_cache,
               const std::shared_ptr<IndexedView>& indexed, bool awaited = false);
  void Run(const Task& task);
  void EndTask(const Task& task) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool crowded() const;
  TaskQueue& ThreadsFor(NodeId node_count);

  IndexBuilder builder_;

  Mutex mutex_;
  CondVar progressed_;
  // By the id of each cache that has a task, waiting or running.
  absl::flat_hash_map<uint64_t, Requests> tasks_ ABSL_GUARDED_BY(mutex_);
  std::atomic<size_t> task_count_ = 0;

  // By class of size, the smallest first. A task posts only to its own.
  std::array<TaskQueue, 4> threads_;
};

}  // namespace waypost
