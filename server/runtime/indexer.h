#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

#include "absl/status/statusor.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/index_builder.h"
#include "server/runtime/snapshot.h"
#include "server/runtime/task_queue.h"

namespace waypost {

// Decides when the indexes of a shelf are built, in the background. Requests for one shelf are
// coalesced, a build is for the latest version, and a shelf rests as long as its last build took.
// A profile on a line's landmark shelf stands for landmarks, and any other for a hierarchy.
// Thread-safe.
class Indexer {
 public:
  using KeepWaiting = std::function<absl::Status()>;

  explicit Indexer(const IndexOptions& options);

  // For an edit, before queries see it: takes a hierarchy that is exact for `before` to the scene
  // of `after`, if that needs no more than a few milliseconds.
  // An instance can afford that only if the hierarchy is local.
  void ReweightNow(const Scene& before, const Profile& after, uint64_t step);
  // For a query: the hierarchy if it is exact, or is local and can be made so as quickly. Else
  // null.
  std::shared_ptr<const Hierarchy> ExactHierarchy(const Pinned& pinned);

  void Refresh(const Pinned& pinned);
  // These two are for queries, which may be many, and do nothing while a long line of builds waits.
  // The index is missing; an instance asks for the one that all instances of its upload share.
  void Suggest(const Pinned& pinned);
  // The index is stale, and a query searched without it. It is rebuilt once such searches have
  // taken as long as that will.
  void NoteLoss(const Pinned& pinned, Clock::duration lost);

  // Blocks until the index is done for this version or a later one, `keep_waiting` fails, or the
  // shelf is retired (ABORTED).
  absl::StatusOr<IndexInfo> Await(const Pinned& pinned, const KeepWaiting& keep_waiting);

  // Runs other work on a graph that cannot be sliced, in turn with the builds.
  void Post(std::function<void()> task) { threads_.Post(std::move(task)); }
  uint64_t budget_bytes() const { return builder_.budget_bytes(); }

 private:
  // A task that waits in line keeps no replaced graph alive.
  struct Errand {
    std::weak_ptr<Line> line;
    std::weak_ptr<Shelf> shelf;
    std::weak_ptr<Profile> profile;
  };

  void Request(const std::shared_ptr<Line>& line, const std::shared_ptr<Shelf>& shelf,
               const std::shared_ptr<Profile>& profile);
  void Run(const Errand& errand);
  bool crowded() const;

  IndexBuilder builder_;
  std::mutex mutex_;
  std::condition_variable progressed_;
  std::atomic<size_t> busy_shelves_ = 0;
  TaskQueue threads_;
};

}  // namespace waypost
