#include "server/catalog/catalog.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/catalog/graph_name.h"

namespace waypost {
namespace {

// Visits up to `limit` values whose names start with `prefix` and sort after `after`.
template <typename Map, typename Visit>
void VisitPage(const Map& map, const std::string& prefix, const std::string& after, size_t limit,
               Visit visit) {
  auto next = after < prefix ? map.lower_bound(prefix) : map.upper_bound(after);
  for (; next != map.end() && next->first.starts_with(prefix) && limit > 0; ++next, --limit) {
    visit(next->second);
  }
}

}  // namespace

absl::Status NoSuchGraph(const std::string& name) {
  RETURN_IF_ERROR(CheckGraphName(name));
  return absl::NotFoundError(absl::StrCat("there is no graph named \"", name, "\""));
}

absl::Status VersionNotReached(const std::string& name, uint64_t current, uint64_t min_version) {
  return absl::OutOfRangeError(absl::StrCat("min_version is ", min_version, " but graph \"", name,
                                            "\" is at version ", current));
}

// In the writes below, `current` is declared before the lock, so that it is freed after.

void Catalog::Set(const std::shared_ptr<Snapshot>& snapshot, std::optional<GraphChange> change) {
  std::shared_ptr<Snapshot> current;
  const MutexLock lock(write_mutex_);
  current = Replace(snapshot->name(), snapshot, std::nullopt);
  Retire(snapshot->name(), current.get(), &snapshot->history());
  Notify({snapshot->name(), snapshot->version(), change.value_or(GraphChange::kPresent)});
}

void Catalog::SetUnloaded(GraphInfo info, std::optional<GraphChange> change) {
  const GraphEvent event{info.name, info.version, change.value_or(GraphChange::kPresent)};
  std::shared_ptr<Snapshot> current;
  const MutexLock lock(write_mutex_);
  current = Replace(event.name, nullptr, std::move(info));
  if (change == GraphChange::kUploaded || change == GraphChange::kForked) {
    Retire(event.name, current.get(), nullptr);
  } else if (current != nullptr) {
    evicted_[event.name] = current->shared_history();
  }
  if (change) Notify(event);
}

void Catalog::Remove(const GraphEvent& removal) {
  std::shared_ptr<Snapshot> current;
  const MutexLock lock(write_mutex_);
  current = Replace(removal.name, nullptr, std::nullopt);
  Retire(removal.name, current.get(), nullptr);
  Notify(removal);
}

void Catalog::Retire(const std::string& name, const Snapshot* current, const GraphHistory* next) {
  const auto evicted = evicted_.extract(name);
  const std::shared_ptr<GraphHistory> last = current != nullptr ? current->shared_history()
                                             : evicted          ? evicted.mapped().lock()
                                                                : nullptr;
  if (last != nullptr && last.get() != next) last->Retire();
}

std::shared_ptr<Snapshot> Catalog::Replace(const std::string& name,
                                           std::shared_ptr<Snapshot> loaded,
                                           std::optional<GraphInfo> unloaded) {
  const WriterLock lock(mutex_);
  const auto entry = snapshots_.try_emplace(name).first;
  std::swap(entry->second, loaded);
  if (entry->second == nullptr) snapshots_.erase(entry);
  if (unloaded) {
    unloaded_[name] = *std::move(unloaded);
  } else {
    unloaded_.erase(name);
  }
  return loaded;
}

void Catalog::Notify(const GraphEvent& event) const {
  for (const Watcher& watcher : watchers_) {
    const bool wanted = event.change != GraphChange::kPresent || watcher.loads;
    if (wanted && event.name.starts_with(watcher.prefix)) watcher.listener(event);
  }
}

std::shared_ptr<void> Catalog::Watch(std::string prefix, GraphListener listener, bool loads) {
  constexpr size_t kAll = std::numeric_limits<size_t>::max();
  const MutexLock lock(write_mutex_);
  std::vector<GraphEvent> present;
  ReaderLock reading(mutex_);
  VisitPage(snapshots_, prefix, "", kAll, [&](const auto& snapshot) {
    present.push_back({snapshot->name(), snapshot->version()});
  });
  VisitPage(unloaded_, prefix, "", kAll, [&](const GraphInfo& info) {
    present.push_back({info.name, info.version});
  });
  reading.Unlock();
  for (const GraphEvent& event : present) listener(event);
  const auto watcher =
      watchers_.insert(watchers_.end(), {std::move(prefix), std::move(listener), loads});
  return {this, [watcher](Catalog* catalog) {
            const MutexLock unwatching(catalog->write_mutex_);
            catalog->watchers_.erase(watcher);
          }};
}

std::shared_ptr<Snapshot> Catalog::Current(const std::string& name) const {
  const ReaderLock lock(mutex_);
  const auto found = snapshots_.find(name);
  return found == snapshots_.end() ? nullptr : found->second;
}

absl::StatusOr<std::shared_ptr<Snapshot>> Catalog::Find(const std::string& name) const {
  ReaderLock lock(mutex_);
  if (const auto found = snapshots_.find(name); found != snapshots_.end()) return found->second;
  const auto stored = unloaded_.find(name);
  if (stored == unloaded_.end()) return NoSuchGraph(name);
  if (!stored->second.damage.empty()) return absl::DataLossError(stored->second.damage);
  lock.Unlock();
  loader_(name);
  return absl::UnavailableError(absl::StrCat("graph \"", name, "\" is being loaded"));
}

std::vector<GraphInfo> Catalog::Describe(const std::string& prefix, const std::string& after,
                                         size_t limit) const {
  std::vector<std::shared_ptr<Snapshot>> loaded;
  std::vector<GraphInfo> graphs;
  ReaderLock lock(mutex_);
  VisitPage(snapshots_, prefix, after, limit, [&](const auto& found) { loaded.push_back(found); });
  VisitPage(unloaded_, prefix, after, limit, [&](const auto& found) { graphs.push_back(found); });
  lock.Unlock();
  for (const auto& snapshot : loaded) graphs.push_back(snapshot->Describe());
  std::ranges::sort(graphs, {}, &GraphInfo::name);
  graphs.resize(std::min(graphs.size(), limit));
  return graphs;
}

void Catalog::RetireAll() {
  const MutexLock writing(write_mutex_);
  while (!evicted_.empty()) Retire(evicted_.begin()->first, nullptr, nullptr);
  const ReaderLock lock(mutex_);
  for (const auto& [name, snapshot] : snapshots_) snapshot->history().Retire();
}

}  // namespace waypost
