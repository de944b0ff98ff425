#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/catalog/reports.h"
#include "server/catalog/versions/snapshot.h"
#include "server/catalog/writes.h"

namespace waypost {

absl::Status NoSuchGraph(const std::string& name);
absl::Status VersionNotReached(const std::string& name, uint64_t current, uint64_t min_version);

// The current snapshot of each name, and who listens for changes to them. Only a CatalogUpdater
// changes it. Thread-safe.
class Catalog {
 public:
  // A write with no `change` keeps the version, and only loads the graph or drops it from memory.
  // The history of a graph that is replaced or removed is retired.
  void Set(const std::shared_ptr<Snapshot>& snapshot, std::optional<GraphChange> change);
  void SetUnloaded(GraphInfo info, std::optional<GraphChange> change);
  void Remove(const GraphEvent& removal);

  // Find calls this when it is asked for a graph that is not loaded. Set it before any graph.
  void set_loader(std::function<void(const std::string&)> loader) { loader_ = std::move(loader); }

  // Null if there is none in memory.
  std::shared_ptr<Snapshot> Current(const std::string& name) const;
  absl::StatusOr<std::shared_ptr<Snapshot>> Find(const std::string& name) const;

  // Up to `limit` graphs, loaded or not, whose names start with `prefix` and sort after `after`.
  std::vector<GraphInfo> Describe(const std::string& prefix, const std::string& after,
                                  size_t limit) const;

  // As Engine::Watch. The listener may call Find. With `loads`, it is also told that a graph is
  // present whenever it is loaded.
  [[nodiscard]] std::shared_ptr<void> Watch(std::string prefix, GraphListener listener,
                                            bool loads = false);

  void RetireAll();

 private:
  struct Watcher {
    std::string prefix;
    GraphListener listener;
    bool loads;
  };

  // Gives the snapshot that was there.
  std::shared_ptr<Snapshot> Replace(const std::string& name, std::shared_ptr<Snapshot> loaded,
                                    std::optional<GraphInfo> unloaded)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(write_mutex_);
  // Stops the builds of the history that `name` had, unless that is `next`.
  void Retire(const std::string& name, const Snapshot* current, const GraphHistory* next)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(write_mutex_);
  void Notify(const GraphEvent& event) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(write_mutex_);

  // Puts changes, and the calls to listeners, in one order. Readers never take it.
  Mutex write_mutex_ ABSL_ACQUIRED_BEFORE(mutex_);
  std::list<Watcher> watchers_ ABSL_GUARDED_BY(write_mutex_);
  // The histories of names that were unloaded, which a build may keep alive.
  std::map<std::string, std::weak_ptr<GraphHistory>> evicted_ ABSL_GUARDED_BY(write_mutex_);

  mutable SharedMutex mutex_;
  std::map<std::string, std::shared_ptr<Snapshot>> snapshots_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, GraphInfo> unloaded_ ABSL_GUARDED_BY(mutex_);

  std::function<void(const std::string&)> loader_;
};

}  // namespace waypost
