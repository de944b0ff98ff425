#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/catalog/catalog.h"
#include "server/catalog/graph_entry.h"
#include "server/catalog/history_factory.h"
#include "server/catalog/index_updater.h"
#include "server/catalog/store_options.h"
#include "server/store/combiner.h"
#include "server/store/memory_journal.h"
#include "server/store/store.h"

namespace waypost {

// An edit that waits for its turn, on its caller's stack.
struct PendingEdit {
  const EditRequest& request;
  absl::StatusOr<EditReport> result = absl::UnknownError("");
};

// Keeps the catalog equal to the journal. Whatever changes a name holds a NameLock, reads or writes
// the journal, and only then publishes. Thread-safe.
class CatalogUpdater {
 private:
  struct Slot;

 public:
  // What only a NameLock gives access to.
  struct NameState {
    // Only the updater changes this, with its own mutex held too, so that Find needs no NameLock.
    EntryPtr entry;
    // A write failed, so the store may not be as the entry says.
    bool doubtful = false;
    // The stored layer of the latest fork, for others of the same version to share.
    std::weak_ptr<const store::Layer> fork_layer;
  };

  // Keeps what the updater has for a name in existence, even while the name has no graph.
  class SlotRef {
   public:
    SlotRef(CatalogUpdater& updater, std::string name);
    ~SlotRef();
    SlotRef(const SlotRef&) = delete;
    SlotRef& operator=(const SlotRef&) = delete;

    const std::string& name() const { return name_; }
    store::Combiner<PendingEdit>& edits() const { return slot_->edits; }

   protected:
    Slot* slot_;

   private:
    CatalogUpdater& updater_;
    const std::string name_;
  };

  // The sole right to change a name. A thread has one at a time.
  class NameLock : public SlotRef {
   public:
    NameLock(CatalogUpdater& updater, const std::string& name)
        : SlotRef(updater, name), lock_(slot_->name_mutex) {}

    NameState* operator->() const { return &slot_->state; }

   private:
    MutexLock lock_;
  };

  // The arguments must outlive it. Without a `store`, graphs live in memory only.
  CatalogUpdater(const StoreOptions& options, uint32_t agents_per_graph, store::Store* store,
                 Catalog& catalog, IndexUpdater& indexes);

  // Brings the name up to date with the store, of which there must be one. With `load`, or if it
  // was loaded, it is then loaded or known to be damaged.
  absl::Status Sync(NameLock& locked, bool load);
  // As Sync, but trusts what it has if no other server can have written.
  absl::Status Freshen(NameLock& locked, bool load);
  // As Journal::Commit, and keeps count.
  absl::Status Commit(std::span<store::Write> writes);
  // Shows queries and watchers what the store now has.
  void Publish(NameLock& locked, GraphEntry next);
  void Withdraw(NameLock& locked, const store::Removal& removal);
  // Takes a graph as listed, without loading it.
  void Note(const store::Head& head);

  // Null if there is none.
  EntryPtr Find(const std::string& name) const;
  std::vector<EntryPtr> All() const;
  // The names of all entries, and those that are being worked on.
  std::vector<std::string> Names() const;

  // While this is an error, Sync gives it without trying.
  absl::Status outage() const;
  void set_outage(const absl::Status& outage);

  // Null if there is none.
  store::Store* store() const { return store_; }
  store::Journal& journal() {
    return store_ != nullptr ? *store_ : static_cast<store::Journal&>(memory_);
  }
  store::Layers& layers() { return layers_; }
  HistoryFactory& histories() { return histories_; }
  bool shared() const { return store_ != nullptr && store_->database().shared(); }
  bool loads_all() const { return store_ == nullptr || options_.budget_bytes == 0; }
  // Notes the last commit that a poll found, and tells if the store has gone back.
  void NoteSequence(uint64_t sequence);

  uint64_t lost_writes() const { return lost_writes_; }
  uint64_t loads() const { return loads_; }
  uint64_t writes() const { return writes_; }
  uint64_t failed_writes() const { return failed_writes_; }

 private:
  struct Slot {
    store::Combiner<PendingEdit> edits;
    Mutex name_mutex;
    NameState state;
    size_t users = 0;  // Changed with the updater's mutex held.
  };

  // Gives the graph as the entry's head has it, and sets the entry's layer.
  absl::StatusOr<std::shared_ptr<const Graph>> ReadGraph(store::Reader& reader,
                                                         const GraphEntry* old, GraphEntry& entry);
  void ReportLoss(const std::string& what);
  absl::Status Damage(const std::string& name, const absl::Status& cause) const;
  void Notify(bool trouble, const std::string& message) const;

  const StoreOptions& options_;
  store::Store* const store_;
  store::MemoryJournal memory_;
  Catalog& catalog_;
  IndexUpdater& indexes_;
  store::Layers layers_;
  HistoryFactory histories_;
  std::atomic<uint64_t> polled_sequence_ = 0;
  std::atomic<uint64_t> lost_writes_ = 0;
  std::atomic<uint64_t> loads_ = 0;
  std::atomic<uint64_t> writes_ = 0;
  std::atomic<uint64_t> failed_writes_ = 0;
  std::atomic<bool> writes_failing_ = false;

  mutable Mutex mutex_;
  absl::flat_hash_map<std::string, std::unique_ptr<Slot>> slots_ ABSL_GUARDED_BY(mutex_);
  absl::Status outage_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
