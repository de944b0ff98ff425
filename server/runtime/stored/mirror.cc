#include "server/runtime/stored/mirror.h"

#include <new>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/runtime/graph_writer.h"
#include "server/runtime/memory_limit.h"

namespace waypost {
namespace {

// Whether `head` is the same line, loaded, at the same step or a later one.
bool Continues(const Holding* old, const store::Head& head) {
  return old != nullptr && old->snapshot != nullptr && old->head.line == head.line &&
         old->head.step <= head.step;
}

bool IsSameVersion(const Holding* old, const store::Head& head) {
  return old != nullptr && old->head.line == head.line && old->head.version == head.version;
}

std::optional<GraphChange> ChangeFrom(const Holding* old, const store::Head& head) {
  if (IsSameVersion(old, head)) return std::nullopt;
  if (old != nullptr && old->head.line == head.line) return GraphChange::kEdited;
  return head.is_instance() ? GraphChange::kForked : GraphChange::kUploaded;
}

GraphInfo DescribeUnloaded(const Holding& holding) {
  GraphInfo info;
  info.name = holding.head.name;
  info.version = holding.head.version;
  info.damage = std::string(holding.damage.message());
  if (holding.head.damaged) return info;
  info.parent = holding.head.parent;
  info.parent_version = holding.head.parent_version;
  info.expire_after_idle_seconds = holding.head.expire_after_idle_seconds;
  return info;
}

absl::Status DamagedHead() { return absl::DataLossError("its head fails its checksum"); }

}  // namespace

Mirror::Claim::Claim(Mirror& mirror, std::string name) : mirror_(mirror), name_(std::move(name)) {
  const std::lock_guard lock(mirror_.mutex_);
  std::unique_ptr<Slot>& slot = mirror_.slots_[name_];
  if (slot == nullptr) slot = std::make_unique<Slot>();
  slot_ = slot.get();
  ++slot_->users;
}

Mirror::Claim::~Claim() {
  const std::lock_guard lock(mirror_.mutex_);
  if (--slot_->users == 0 && slot_->holding == nullptr) mirror_.slots_.erase(name_);
}

Mirror::Mirror(const EngineOptions& options, store::Store& store, Catalog& catalog,
               Indexer& indexer)
    : options_(options),
      store_(store),
      catalog_(catalog),
      indexer_(indexer),
      lineage_(options.index.agents_per_graph) {}

absl::StatusOr<std::shared_ptr<const Graph>> Mirror::ReadGraph(store::Reader& reader,
                                                               const Holding* old,
                                                               Holding& holding) {
  const store::Head& head = holding.head;
  const bool in_log = Continues(old, head) && old->head.layer == head.layer;
  ASSIGN_OR_RETURN(holding.layer,
                   layers_.Load(head.layer, [&](uint64_t id) { return reader.ReadLayer(id); }));
  ASSIGN_OR_RETURN(const std::vector<store::LogEntry> log,
                   reader.ReadLog(head, in_log ? old->head.step : head.layer_step));
  return store::Replay(in_log ? old->snapshot->shared_graph() : holding.layer->graph, log);
}

absl::Status Mirror::Sync(Turn& turn, bool load) try {
  RETURN_IF_ERROR(outage());
  const HoldingPtr old = turn->holding;
  load |= old != nullptr && old->snapshot != nullptr;
  std::optional<Holding> next;
  std::optional<store::Removal> removal;
  std::shared_ptr<const Graph> graph;
  absl::Status status = store_.Read([&](store::Reader& reader) -> absl::Status {
    ASSIGN_OR_RETURN(std::optional<store::Head> head, reader.FindHead(turn.name()));
    if (!head) {
      if (old == nullptr) return absl::OkStatus();
      ASSIGN_OR_RETURN(removal, reader.FindRemoval(turn.name(), old->head.sequence));
      return absl::OkStatus();
    }
    next = IsSameVersion(old.get(), *head) ? *old : Holding();
    next->head = *std::move(head);
    if (next->head.damaged) return DamagedHead();
    if (!load || next->snapshot != nullptr || !next->damage.ok()) return absl::OkStatus();
    if (!loads_all() && !Continues(old.get(), next->head)) RETURN_IF_ERROR(CheckMemory());
    ASSIGN_OR_RETURN(graph, ReadGraph(reader, old.get(), *next));
    return absl::OkStatus();
  });
  if (next && absl::IsDataLoss(status)) {
    next = Holding{.head = next->head, .damage = Damage(turn.name(), std::exchange(status, {}))};
  }
  RETURN_IF_ERROR(status);
  turn->doubtful = false;

  if (graph != nullptr && Continues(old.get(), next->head)) {
    next->family = old->family;
    next->snapshot =
        std::make_shared<Snapshot>(old->snapshot->shared_line(), next->head.step, graph);
  } else if (graph != nullptr) {
    lineage_.Place(graph, *next);
    ++loads_;
  }
  if (next) {
    Publish(turn, *std::move(next));
  } else if (old != nullptr) {
    Withdraw(turn, removal.value_or(store::Removal{turn.name(), old->head.version, false}));
  }
  return absl::OkStatus();
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server has too little memory to load the graph");
}

absl::Status Mirror::Freshen(Turn& turn, bool load) {
  const HoldingPtr& holding = turn->holding;
  const bool lacks = load && holding != nullptr && holding->snapshot == nullptr;
  return shared() || turn->doubtful || lacks ? Sync(turn, load) : absl::OkStatus();
}

absl::Status Mirror::Commit(std::span<store::Write> writes) {
  RETURN_IF_ERROR(outage());
  absl::Status status = store_.Commit(writes);
  if (absl::IsAborted(status)) return status;
  ++(status.ok() ? writes_ : failed_writes_);
  if (writes_failing_.exchange(!status.ok()) == status.ok()) {
    Notify(!status.ok(), status.ok()
                             ? "the store takes writes again"
                             : absl::StrCat("a write to the store failed: ", status.message()));
  }
  return status;
}

void Mirror::Publish(Turn& turn, Holding next) {
  const HoldingPtr old = turn->holding;
  const std::shared_ptr<Snapshot> snapshot = next.snapshot;
  const bool fresh = snapshot != nullptr && (old == nullptr || old->snapshot != snapshot);
  if (fresh && Continues(old.get(), next.head)) {
    try {
      ReadyForQueries(*snapshot, indexer_);
    } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch)
      // The edit is stored, so it must be shown. Queries make the views that they lack.
    }
  } else if (fresh) {
    snapshot->line().set_first_version(next.head.VersionOf(1));
    snapshot->line().TakeBack();  // Its instances may have kept the line in memory.
    // To be loaded is not to be used.
    snapshot->line().TakeUse();
  }
  if (!next.damage.ok() && (old == nullptr || old->damage != next.damage)) {
    Notify(true, std::string(next.damage.message()));
  }

  const auto holding = std::make_shared<const Holding>(std::move(next));
  if (const std::optional<GraphChange> change = ChangeFrom(old.get(), holding->head);
      snapshot == nullptr) {
    catalog_.ShowUnloaded(DescribeUnloaded(*holding), change);
  } else if (fresh) {
    catalog_.Show(snapshot, change);
  }
  if (const std::lock_guard lock(mutex_); true) turn->holding = holding;
  if (fresh && !snapshot->line().is_instance()) {
    indexer_.Refresh({snapshot, snapshot->ProfileOn(snapshot->line().default_shelf())});
  }
}

void Mirror::Withdraw(Turn& turn, const store::Removal& removal) {
  const HoldingPtr old = turn->holding;  // Freed after the lock is let go.
  catalog_.Hide({removal.name, removal.version,
                 removal.expired ? GraphChange::kExpired : GraphChange::kDeleted});
  const std::lock_guard lock(mutex_);
  turn->holding = nullptr;
}

void Mirror::Note(const store::Head& head) {
  Turn turn(*this, head.name);
  Publish(turn, {.head = head,
                 .damage = head.damaged ? Damage(head.name, DamagedHead()) : absl::OkStatus()});
}

HoldingPtr Mirror::Find(const std::string& name) const {
  const std::lock_guard lock(mutex_);
  const auto found = slots_.find(name);
  return found == slots_.end() ? nullptr : found->second->holding;
}

std::vector<HoldingPtr> Mirror::All() const {
  std::vector<HoldingPtr> all;
  const std::lock_guard lock(mutex_);
  all.reserve(slots_.size());
  for (const auto& [name, slot] : slots_) {
    if (slot->holding != nullptr) all.push_back(slot->holding);
  }
  return all;
}

std::vector<std::string> Mirror::Names() const {
  std::vector<std::string> names;
  const std::lock_guard lock(mutex_);
  names.reserve(slots_.size());
  for (const auto& [name, slot] : slots_) names.push_back(name);
  return names;
}

absl::Status Mirror::outage() const {
  const std::lock_guard lock(mutex_);
  return outage_;
}

void Mirror::set_outage(const absl::Status& outage) {
  const absl::Status next =
      outage.ok()
          ? outage
          : absl::UnavailableError(absl::StrCat("the store cannot be reached: ", outage.message()));
  std::unique_lock lock(mutex_);
  const bool news = std::exchange(outage_, next).ok() != next.ok();
  lock.unlock();
  if (news) Notify(!next.ok(), next.ok() ? "the store is back" : std::string(next.message()));
}

absl::Status Mirror::Damage(const std::string& name, const absl::Status& cause) const {
  return absl::DataLossError(absl::StrCat("the stored graph \"", absl::CHexEscape(name),
                                          "\" is damaged: ", cause.message(),
                                          "; upload it again, restore it or delete it"));
}

void Mirror::Notify(bool trouble, const std::string& message) const {
  if (options_.store.on_notice) options_.store.on_notice(trouble, message);
}

}  // namespace waypost
