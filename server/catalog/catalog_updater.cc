#include "server/catalog/catalog_updater.h"

#include <new>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/base/memory_limit.h"
#include "server/catalog/lost_writes.h"

namespace waypost {
namespace {

// Whether `head` is the same history, loaded, at the same step or a later one.
bool Continues(const GraphEntry* old, const store::Head& head) {
  return old != nullptr && old->snapshot != nullptr && old->head.history == head.history &&
         old->head.step <= head.step;
}

bool IsSameVersion(const GraphEntry* old, const store::Head& head) {
  return old != nullptr && old->head.history == head.history && old->head.version == head.version;
}

// After a failover that lost writes, a snapshot may be `replaced` by another of the same version.
std::optional<GraphChange> ChangeFrom(const GraphEntry* old, const store::Head& head,
                                      bool replaced) {
  if (IsSameVersion(old, head) && !replaced) return std::nullopt;
  if (old != nullptr && old->head.history == head.history) return GraphChange::kEdited;
  return head.is_instance() ? GraphChange::kForked : GraphChange::kUploaded;
}

GraphInfo DescribeUnloaded(const GraphEntry& entry) {
  GraphInfo info;
  info.name = entry.head.name;
  info.version = entry.head.version;
  info.damage = std::string(entry.damage.message());
  if (entry.head.damaged) return info;
  info.parent = entry.head.parent;
  info.parent_version = entry.head.parent_version;
  info.expire_after_idle_seconds = entry.head.expire_after_idle_seconds;
  return info;
}

absl::Status DamagedHead() { return absl::DataLossError("its head fails its checksum"); }

}  // namespace

CatalogUpdater::SlotRef::SlotRef(CatalogUpdater& updater, std::string name)
    : updater_(updater), name_(std::move(name)) {
  const MutexLock lock(updater_.mutex_);
  std::unique_ptr<Slot>& slot = updater_.slots_[name_];
  if (slot == nullptr) slot = std::make_unique<Slot>();
  slot_ = slot.get();
  ++slot_->users;
}

CatalogUpdater::SlotRef::~SlotRef() {
  const MutexLock lock(updater_.mutex_);
  if (--slot_->users == 0 && slot_->state.entry == nullptr) updater_.slots_.erase(name_);
}

CatalogUpdater::CatalogUpdater(const StoreOptions& options, uint32_t agents_per_graph,
                               store::Store* store, Catalog& catalog, IndexUpdater& indexes)
    : options_(options),
      store_(store),
      catalog_(catalog),
      indexes_(indexes),
      layers_(store != nullptr ? store::Layers() : store::Layers::WithoutContent()),
      histories_(agents_per_graph) {}

absl::StatusOr<std::shared_ptr<const Graph>> CatalogUpdater::ReadGraph(store::Reader& reader,
                                                                       const GraphEntry* old,
                                                                       GraphEntry& entry) {
  const store::Head& head = entry.head;
  const bool in_log = Continues(old, head) && old->head.layer == head.layer;
  ASSIGN_OR_RETURN(entry.layer,
                   layers_.Load(head.layer, [&](uint64_t id) { return reader.ReadLayer(id); }));
  ASSIGN_OR_RETURN(const std::vector<store::LogEntry> log,
                   reader.ReadLog(head, in_log ? old->head.step : head.layer_step));
  if (shared())
    entry.last_change = !log.empty() ? log.back().Digest() : in_log ? old->last_change : 0;
  return store::Replay(in_log ? old->snapshot->shared_graph() : entry.layer->graph, log);
}

absl::Status CatalogUpdater::Sync(NameLock& locked, bool load) try {
  RETURN_IF_ERROR(outage());
  const EntryPtr old = locked->entry;
  // What this server has is built on only if the store has it too.
  const GraphEntry* base = old.get();
  load |= old != nullptr && old->snapshot != nullptr;
  std::optional<GraphEntry> next;
  std::optional<store::Removal> removal;
  std::shared_ptr<const Graph> graph;
  absl::Status status = store_->Read([&](store::Reader& reader) -> absl::Status {
    ASSIGN_OR_RETURN(std::optional<store::Head> head, reader.FindHead(locked.name()));
    if (base != nullptr && shared()) {
      ASSIGN_OR_RETURN(const bool lost, HasLostWrites(reader, *base, head, polled_sequence_));
      if (lost) base = nullptr;
    }
    if (!head) {
      if (old == nullptr) return absl::OkStatus();
      ASSIGN_OR_RETURN(removal, reader.FindRemoval(locked.name(), old->head.sequence));
      return absl::OkStatus();
    }
    next = IsSameVersion(base, *head) ? *old : GraphEntry();
    next->head = *std::move(head);
    if (next->head.damaged) return DamagedHead();
    if (!load || next->snapshot != nullptr || !next->damage.ok()) return absl::OkStatus();
    if (!loads_all() && !Continues(base, next->head)) RETURN_IF_ERROR(CheckMemory());
    ASSIGN_OR_RETURN(graph, ReadGraph(reader, base, *next));
    return absl::OkStatus();
  });
  if (next && absl::IsDataLoss(status)) {
    next =
        GraphEntry{.head = next->head, .damage = Damage(locked.name(), std::exchange(status, {}))};
  }
  RETURN_IF_ERROR(status);
  locked->doubtful = false;

  if (base != old.get()) {
    ReportLoss(absl::StrCat("version ", old->head.version, " of \"", locked.name(),
                            "\", and now has ",
                            next ? absl::StrCat("version ", next->head.version) : "no such graph"));
    if (old->family != nullptr && !old->head.is_instance()) histories_.Forget(*old->family);
  }
  if (graph != nullptr && Continues(base, next->head)) {
    next->family = old->family;
    next->snapshot =
        std::make_shared<Snapshot>(old->snapshot->shared_history(), next->head.step, graph);
  } else if (graph != nullptr) {
    histories_.Place(graph, *next);
    ++loads_;
  }
  if (next) {
    Publish(locked, *std::move(next));
  } else if (old != nullptr) {
    Withdraw(locked, removal.value_or(store::Removal{locked.name(), old->head.version, false}));
  }
  return absl::OkStatus();
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server has too little memory to load the graph");
}

absl::Status CatalogUpdater::Freshen(NameLock& locked, bool load) {
  if (store_ == nullptr) return absl::OkStatus();
  const EntryPtr& entry = locked->entry;
  const bool lacks = load && entry != nullptr && entry->snapshot == nullptr;
  return shared() || locked->doubtful || lacks ? Sync(locked, load) : absl::OkStatus();
}

absl::Status CatalogUpdater::Commit(std::span<store::Write> writes) {
  RETURN_IF_ERROR(outage());
  absl::Status status = journal().Commit(writes);
  if (absl::IsAborted(status)) return status;
  ++(status.ok() ? writes_ : failed_writes_);
  if (writes_failing_.exchange(!status.ok()) == status.ok()) {
    Notify(!status.ok(), status.ok()
                             ? "the store takes writes again"
                             : absl::StrCat("a write to the store failed: ", status.message()));
  }
  return status;
}

void CatalogUpdater::Publish(NameLock& locked, GraphEntry next) {
  const EntryPtr old = locked->entry;
  const std::shared_ptr<Snapshot> snapshot = next.snapshot;
  const bool fresh = snapshot != nullptr && (old == nullptr || old->snapshot != snapshot);
  const bool follows = fresh && old != nullptr && old->snapshot != nullptr;
  const bool edited = follows && &old->snapshot->history() == &snapshot->history();
  try {
    if (edited) indexes_.BeforePublishing(*snapshot);
    if (follows && !edited) indexes_.BeforeReplacing(*old->snapshot, *snapshot);
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch)
    // The write is stored, so it must be shown. Queries make the views that they lack.
  }
  if (fresh && !edited) {
    snapshot->history().set_first_version(next.head.VersionOf(1));
    snapshot->history().MarkLoaded();  // Its instances may have kept the history in memory.
    // To be loaded is not to be used.
    snapshot->history().TakeUse();
  }
  if (!next.damage.ok() && (old == nullptr || old->damage != next.damage)) {
    Notify(true, std::string(next.damage.message()));
  }

  const auto entry = std::make_shared<const GraphEntry>(std::move(next));
  if (const std::optional<GraphChange> change = ChangeFrom(old.get(), entry->head, follows);
      snapshot == nullptr) {
    catalog_.SetUnloaded(DescribeUnloaded(*entry), change);
  } else if (fresh) {
    catalog_.Set(snapshot, change);
  }
  if (const MutexLock lock(mutex_); true) locked->entry = entry;
  if (fresh) indexes_.AfterPublishing(snapshot);
}

void CatalogUpdater::Withdraw(NameLock& locked, const store::Removal& removal) {
  const EntryPtr old = locked->entry;  // Freed after the lock is let go.
  catalog_.Remove({removal.name, removal.version,
                   removal.expired ? GraphChange::kExpired : GraphChange::kDeleted});
  const MutexLock lock(mutex_);
  locked->entry = nullptr;
}

void CatalogUpdater::Note(const store::Head& head) {
  NameLock locked(*this, head.name);
  Publish(locked, {.head = head,
                   .damage = head.damaged ? Damage(head.name, DamagedHead()) : absl::OkStatus()});
}

EntryPtr CatalogUpdater::Find(const std::string& name) const {
  const MutexLock lock(mutex_);
  const auto found = slots_.find(name);
  return found == slots_.end() ? nullptr : found->second->state.entry;
}

std::vector<EntryPtr> CatalogUpdater::All() const {
  std::vector<EntryPtr> all;
  const MutexLock lock(mutex_);
  all.reserve(slots_.size());
  for (const auto& [name, slot] : slots_) {
    if (slot->state.entry != nullptr) all.push_back(slot->state.entry);
  }
  return all;
}

std::vector<std::string> CatalogUpdater::Names() const {
  std::vector<std::string> names;
  const MutexLock lock(mutex_);
  names.reserve(slots_.size());
  for (const auto& [name, slot] : slots_) names.push_back(name);
  return names;
}

absl::Status CatalogUpdater::outage() const {
  const MutexLock lock(mutex_);
  return outage_;
}

void CatalogUpdater::set_outage(const absl::Status& outage) {
  const absl::Status next =
      outage.ok()
          ? outage
          : absl::UnavailableError(absl::StrCat("the store cannot be reached: ", outage.message()));
  MutexLock lock(mutex_);
  const bool news = std::exchange(outage_, next).ok() != next.ok();
  lock.Unlock();
  if (news) Notify(!next.ok(), next.ok() ? "the store is back" : std::string(next.message()));
}

void CatalogUpdater::NoteSequence(uint64_t sequence) {
  if (const uint64_t seen = polled_sequence_.exchange(sequence); sequence < seen) {
    ReportLoss(absl::StrCat("commits ", sequence + 1, " to ", seen));
  }
}

void CatalogUpdater::ReportLoss(const std::string& what) {
  ++lost_writes_;
  Notify(
      true,
      absl::StrCat(
          "the store has lost ", what,
          "; it was failed over to a standby that lagged, or "
          "put back in time. This server now follows what it has, so make the lost writes again"));
}

absl::Status CatalogUpdater::Damage(const std::string& name, const absl::Status& cause) const {
  return absl::DataLossError(absl::StrCat("the stored graph \"", absl::CHexEscape(name),
                                          "\" is damaged: ", cause.message(),
                                          "; upload it again, restore it or delete it"));
}

void CatalogUpdater::Notify(bool trouble, const std::string& message) const {
  if (options_.on_notice) options_.on_notice(trouble, message);
}

}  // namespace waypost
