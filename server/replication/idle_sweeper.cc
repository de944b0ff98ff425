#include "server/replication/idle_sweeper.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace waypost {
namespace {

constexpr std::chrono::milliseconds kShortestPause{100};
constexpr std::chrono::milliseconds kLongestPause{500};
// Time for word of a use on another server to arrive.
constexpr double kWordSeconds = 1;
constexpr double kWordsPerExpiry = 4;
// A history with its index cache, snapshot and view.
constexpr uint64_t kHistoryBytes = 4096;

uint64_t GraphBytes(const Graph& graph) {
  return std::visit([](const auto& kind) { return uint64_t{kind.bytes()}; }, graph);
}

uint64_t FamilyBytes(const Family& family) {
  return GraphBytes(*family.base->graph) + IndexBytes(*family.root);
}

uint64_t UnsharedBytes(const GraphEntry& entry) {
  const uint64_t base = GraphBytes(*entry.family->base->graph);
  return kHistoryBytes + std::max(GraphBytes(entry.snapshot->graph()), base) - base +
         (entry.head.is_instance() ? IndexBytes(entry.snapshot->history()) : 0);
}

}  // namespace

uint64_t LoadedBytes(const std::vector<EntryPtr>& entries) {
  absl::flat_hash_map<const Family*, size_t> members;
  uint64_t bytes = 0;
  for (const EntryPtr& entry : entries) {
    if (entry->snapshot == nullptr) continue;
    bytes += UnsharedBytes(*entry);
    if (members[entry->family.get()]++ == 0) bytes += FamilyBytes(*entry->family);
  }
  return bytes;
}

void IdleSweeper::Schedule(Clock::duration pause) {
  pause = std::clamp<Clock::duration>(pause, kShortestPause, kLongestPause);
  thread_.PostAt(Clock::now() + pause, [this] {
    const Clock::time_point start = Clock::now();
    Sweep();
    // With many thousands of instances, sweeps would otherwise take much of a core.
    Schedule(20 * (Clock::now() - start));
  });
}

void IdleSweeper::Sweep() {
  const bool cut_off = !updater_.outage().ok();
  std::vector<EntryPtr> entries = updater_.All();
  absl::flat_hash_map<std::string, Use> uses;
  const Clock::time_point start = Clock::now();
  for (const EntryPtr& entry : entries) {
    const store::Head& head = entry->head;
    const bool expires = !head.damaged && head.expire_after_idle_seconds > 0;
    if (!expires && updater_.loads_all()) continue;
    const auto known = uses_.find(head.name);
    Use& use = uses[head.name] = known == uses_.end() ? Use() : known->second;
    // While the store is out of reach, nobody can say that they use it.
    if (std::exchange(use.sequence, head.sequence) != head.sequence || cut_off) use.told = start;
    const bool loaded = entry->snapshot != nullptr;
    const bool arrived = !std::exchange(use.loaded, loaded) && !updater_.loads_all();
    if (loaded && (entry->snapshot->history().TakeUse() || arrived)) use.used_here = start;
    if (expires && !cut_off) TendExpiry(*entry, use, start);
  }
  uses_ = std::move(uses);
  // What is dropped now could not be loaded again.
  if (!updater_.loads_all() && !cut_off) Trim(std::move(entries));
}

void IdleSweeper::TendExpiry(const GraphEntry& entry, Use& use, Clock::time_point now) {
  const store::Head& head = entry.head;
  const auto seconds_since = [now](Clock::time_point time) {
    return std::chrono::duration<double>(now - time).count();
  };
  if (updater_.shared() && use.used_here > use.told) {
    if (seconds_since(use.told) < head.expire_after_idle_seconds / kWordsPerExpiry) return;
    store::Write touch{store::Write::Kind::kTouch, head};
    if (updater_.Commit({&touch, 1}).ok()) use.told = now;
    return;
  }
  const double patience = head.expire_after_idle_seconds + (updater_.shared() ? kWordSeconds : 0);
  if (seconds_since(std::max(use.used_here, use.told)) < patience || !entry.damage.ok()) return;

  CatalogUpdater::NameLock locked(updater_, head.name);
  if (locked->entry.get() != &entry) return;
  // A sweep that deletes many takes a while.
  if (entry.snapshot != nullptr && entry.snapshot->history().TakeUse()) {
    use.used_here = Clock::now();
    return;
  }
  store::Write expiry{store::Write::Kind::kExpire, head, head.version};
  if (updater_.Commit({&expiry, 1}).ok()) {
    updater_.Withdraw(locked, {head.name, head.version, true});
  } else {
    locked->doubtful = true;
    use.told = now;
  }
}

void IdleSweeper::Trim(std::vector<EntryPtr> entries) {
  uint64_t bytes = LoadedBytes(entries);
  if (bytes <= options_.budget_bytes) return;
  std::erase_if(entries, [](const EntryPtr& entry) { return entry->snapshot == nullptr; });
  absl::flat_hash_map<const Family*, size_t> members;
  for (const EntryPtr& entry : entries) ++members[entry->family.get()];
  std::ranges::sort(entries, {},
                    [this](const EntryPtr& entry) { return uses_.at(entry->head.name).used_here; });
  // The latest stays, even if it alone is over the budget.
  entries.pop_back();
  for (const EntryPtr& entry : entries) {
    if (bytes <= options_.budget_bytes) break;
    if (!Evict(*entry)) continue;
    const bool last = --members[entry->family.get()] == 0;
    bytes -= std::min(bytes, UnsharedBytes(*entry) + (last ? FamilyBytes(*entry->family) : 0));
  }
}

bool IdleSweeper::Evict(const GraphEntry& seen) {
  GraphHistory& history = seen.snapshot->history();
  if (history.held()) return false;
  CatalogUpdater::NameLock locked(updater_, seen.head.name);
  const EntryPtr latest = locked->entry;
  if (latest == nullptr || latest->snapshot == nullptr) return true;
  // An edit since the sweep began is no reason to stay, or a busy graph would never go.
  if (&latest->snapshot->history() != &history || !history.MarkEvicted()) return false;
  updater_.Publish(locked, {.head = latest->head});
  Use& use = uses_.at(seen.head.name);
  use.loaded = false;
  // Word of a use since then would leave with the history, and the instance expire too soon.
  if (history.TakeUse()) use.used_here = Clock::now();
  ++evictions_;
  return true;
}

}  // namespace waypost
