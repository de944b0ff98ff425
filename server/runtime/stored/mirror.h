#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/runtime/catalog.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/indexer.h"
#include "server/runtime/stored/holding.h"
#include "server/runtime/stored/lineage.h"
#include "server/store/combiner.h"
#include "server/store/store.h"

namespace waypost {

// An edit that waits for its turn, on its caller's stack.
struct PendingEdit {
  const EditRequest& request;
  absl::StatusOr<EditReport> result = absl::UnknownError("");
};

// Keeps the catalog a copy of the store. Whatever changes a name here does so in a Turn: it reads
// or writes the store, and only then publishes. Thread-safe.
class Mirror {
 public:
  // Exists while its name has a graph or is being worked on.
  struct Slot {
    store::Combiner<PendingEdit> edits;
    std::mutex turn;
    // The turn guards the rest. Changing `holding` takes the mirror's lock too.
    HoldingPtr holding;
    // A write failed, so the store may not be as the holding says.
    bool doubtful = false;
    // The stored layer of the latest fork, for others of the same version to share.
    std::weak_ptr<const store::Layer> fork_layer;
    size_t users = 0;  // Under the mirror's lock.
  };

  // Keeps a slot in existence.
  class Claim {
   public:
    Claim(Mirror& mirror, std::string name);
    ~Claim();
    Claim(const Claim&) = delete;
    Claim& operator=(const Claim&) = delete;

    const std::string& name() const { return name_; }
    Slot* operator->() const { return slot_; }

   private:
    Mirror& mirror_;
    const std::string name_;
    Slot* slot_;
  };

  // The sole right to change a name. A thread has one at a time.
  class Turn : public Claim {
   public:
    Turn(Mirror& mirror, const std::string& name) : Claim(mirror, name), lock_((*this)->turn) {}

   private:
    std::lock_guard<std::mutex> lock_;
  };

  // The arguments must outlive it.
  Mirror(const EngineOptions& options, store::Store& store, Catalog& catalog, Indexer& indexer);

  // Brings the name up to date with the store. With `load`, or if it was loaded, it is then loaded
  // or known to be damaged.
  absl::Status Sync(Turn& turn, bool load);
  // As Sync, but trusts what it has if no other server can have written.
  absl::Status Freshen(Turn& turn, bool load);
  // As Store::Commit, and keeps count.
  absl::Status Commit(std::span<store::Write> writes);
  // Shows queries and watchers what the store now has.
  void Publish(Turn& turn, Holding next);
  void Withdraw(Turn& turn, const store::Removal& removal);
  // Takes a graph as listed, without loading it.
  void Note(const store::Head& head);

  // Null if there is none.
  HoldingPtr Find(const std::string& name) const;
  std::vector<HoldingPtr> All() const;
  // Of those, and of any that are being worked on.
  std::vector<std::string> Names() const;

  // While this is an error, Sync gives it without trying.
  absl::Status outage() const;
  void set_outage(const absl::Status& outage);

  store::Store& store() const { return store_; }
  store::Layers& layers() { return layers_; }
  Lineage& lineage() { return lineage_; }
  bool shared() const { return store_.database().shared(); }
  bool loads_all() const { return options_.store.budget_bytes == 0; }
  uint64_t loads() const { return loads_; }
  uint64_t writes() const { return writes_; }
  uint64_t failed_writes() const { return failed_writes_; }

 private:
  // Gives the graph as the holding's head has it, and sets the holding's layer.
  absl::StatusOr<std::shared_ptr<const Graph>> ReadGraph(store::Reader& reader, const Holding* old,
                                                         Holding& holding);
  absl::Status Damage(const std::string& name, const absl::Status& cause) const;
  void Notify(bool trouble, const std::string& message) const;

  const EngineOptions& options_;
  store::Store& store_;
  Catalog& catalog_;
  Indexer& indexer_;
  store::Layers layers_;
  Lineage lineage_;
  std::atomic<uint64_t> loads_ = 0;
  std::atomic<uint64_t> writes_ = 0;
  std::atomic<uint64_t> failed_writes_ = 0;
  std::atomic<bool> writes_failing_ = false;

  mutable std::mutex mutex_;
  absl::flat_hash_map<std::string, std::unique_ptr<Slot>> slots_;
  absl::Status outage_;
};

}  // namespace waypost
