#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "server/runtime/snapshot.h"
#include "server/runtime/writes.h"

namespace waypost {

// ABORTED unless `current` is as expected. A version of 0 means "absent".
absl::Status CheckVersion(const std::string& name, uint64_t current,
                          std::optional<uint64_t> expected);

absl::Status NoSuchGraph(const std::string& name);
absl::Status NameTaken(const std::string& name);
absl::Status VersionNotReached(const std::string& name, uint64_t current, uint64_t min_version);

// The current snapshot of each name, and who listens for changes to them. Thread-safe.
class Catalog {
 public:
  // These two give a new line its first version. Put retires the line that it replaces.
  absl::Status Put(const std::shared_ptr<Snapshot>& upload,
                   std::optional<uint64_t> expected_version);
  absl::Status AddInstance(const std::shared_ptr<Snapshot>& instance);
  // Gives the last version.
  absl::StatusOr<uint64_t> Delete(const std::string& name,
                                  std::optional<uint64_t> expected_version);
  // These two do nothing, and give false, unless `current` still is.
  bool Advance(const std::shared_ptr<Snapshot>& current, std::shared_ptr<Snapshot> edited);
  bool Expire(const std::shared_ptr<Snapshot>& current);

  // With a store, which orders and checks the writes, these three take the place of those above.
  // Without a `change` the version is the same as before, and was only loaded or dropped.
  void Show(const std::shared_ptr<Snapshot>& snapshot, std::optional<GraphChange> change);
  void ShowUnloaded(GraphInfo info, std::optional<GraphChange> change);
  void Hide(const GraphEvent& removal);
  // Find calls this when it is asked for a graph that is not loaded. Set it before any is shown.
  void set_loader(std::function<void(const std::string&)> loader) { loader_ = std::move(loader); }

  // Null if there is none in memory.
  std::shared_ptr<Snapshot> Current(const std::string& name) const;
  absl::StatusOr<std::shared_ptr<Snapshot>> Find(const std::string& name) const;
  // Up to `limit` snapshots whose names start with `prefix` and sort after `after`.
  std::vector<std::shared_ptr<Snapshot>> List(const std::string& prefix, const std::string& after,
                                              size_t limit) const;
  // The same with the graphs that are not loaded.
  std::vector<GraphInfo> Describe(const std::string& prefix, const std::string& after,
                                  size_t limit) const;
  // As Engine::Watch. The listener may call Find and List. With `loads`, it is also told that a
  // graph is present whenever it is loaded.
  [[nodiscard]] std::shared_ptr<void> Watch(std::string prefix, GraphListener listener,
                                            bool loads = false);
  void RetireAll();

 private:
  struct Watcher {
    std::string prefix;
    GraphListener listener;
    bool loads;
  };

  // These need `write_mutex_`. Replace gives the snapshot that was there.
  std::shared_ptr<Snapshot> Replace(const std::string& name, std::shared_ptr<Snapshot> loaded,
                                    std::optional<GraphInfo> unloaded);
  void Tell(const GraphEvent& event) const;
  // These two need `write_mutex_`. A null `next` removes the name.
  void Change(const std::shared_ptr<Snapshot>& current, std::shared_ptr<Snapshot> next,
              GraphChange change);
  uint64_t FirstUnusedVersion(const std::string& name) const;

  // Puts writes, and their news, in one order. Readers never take it.
  std::mutex write_mutex_;
  std::list<Watcher> watchers_;
  // The highest version deleted, by a short hash of the name, which keeps this small. A new graph
  // starts above it, so that a name never has a version twice.
  absl::flat_hash_map<uint16_t, uint64_t> deleted_versions_;

  mutable std::shared_mutex mutex_;
  std::map<std::string, std::shared_ptr<Snapshot>> snapshots_;
  std::map<std::string, GraphInfo> unloaded_;
  std::function<void(const std::string&)> loader_;
};

}  // namespace waypost
