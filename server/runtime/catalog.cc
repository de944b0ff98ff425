#include "server/runtime/catalog.h"

#include <algorithm>
#include <limits>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/runtime/graph_name.h"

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

uint16_t ShortHash(const std::string& name) {
  return static_cast<uint16_t>(std::hash<std::string>()(name));
}

}  // namespace

absl::Status NoSuchGraph(const std::string& name) {
  RETURN_IF_ERROR(CheckGraphName(name));
  return absl::NotFoundError(absl::StrCat("there is no graph named \"", name, "\""));
}

absl::Status NameTaken(const std::string& name) {
  return absl::AlreadyExistsError(absl::StrCat("there is already a graph named \"", name,
                                               "\"; delete it or choose another name"));
}

absl::Status VersionNotReached(const std::string& name, uint64_t current, uint64_t min_version) {
  return absl::OutOfRangeError(absl::StrCat("min_version is ", min_version, " but graph \"", name,
                                            "\" is at version ", current));
}

absl::Status CheckVersion(const std::string& name, uint64_t current,
                          std::optional<uint64_t> expected) {
  if (expected.value_or(current) == current) return absl::OkStatus();
  return absl::AbortedError(
      absl::StrCat("expected_version is ", expected.value_or(0), " but graph \"", name, "\" ",
                   current == 0 ? "does not exist" : absl::StrCat("is at version ", current)));
}

// In the writes below, `current` is declared before the lock, so that it is freed after.

absl::Status Catalog::Put(const std::shared_ptr<Snapshot>& upload,
                          std::optional<uint64_t> expected_version) {
  std::shared_ptr<Snapshot> current;
  const std::lock_guard lock(write_mutex_);
  current = Current(upload->name());
  const uint64_t version = current == nullptr ? 0 : current->version();
  RETURN_IF_ERROR(CheckVersion(upload->name(), version, expected_version));
  upload->line().set_first_version(version == 0 ? FirstUnusedVersion(upload->name()) : version + 1);
  Change(current, upload, GraphChange::kUploaded);
  return absl::OkStatus();
}

absl::Status Catalog::AddInstance(const std::shared_ptr<Snapshot>& instance) {
  const std::lock_guard lock(write_mutex_);
  if (Current(instance->name()) != nullptr) return NameTaken(instance->name());
  Line& line = instance->line();
  line.set_first_version(std::max(line.parentage().version, FirstUnusedVersion(line.name())));
  Change(nullptr, instance, GraphChange::kForked);
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> Catalog::Delete(const std::string& name,
                                         std::optional<uint64_t> expected_version) {
  std::shared_ptr<Snapshot> current;
  const std::lock_guard lock(write_mutex_);
  ASSIGN_OR_RETURN(current, Find(name));
  RETURN_IF_ERROR(CheckVersion(name, current->version(), expected_version));
  Change(current, nullptr, GraphChange::kDeleted);
  return current->version();
}

bool Catalog::Advance(const std::shared_ptr<Snapshot>& current, std::shared_ptr<Snapshot> edited) {
  const std::lock_guard lock(write_mutex_);
  if (Current(current->name()) != current) return false;
  Change(current, std::move(edited), GraphChange::kEdited);
  return true;
}

bool Catalog::Expire(const std::shared_ptr<Snapshot>& current) {
  const std::lock_guard lock(write_mutex_);
  if (Current(current->name()) != current) return false;
  Change(current, nullptr, GraphChange::kExpired);
  return true;
}

void Catalog::Change(const std::shared_ptr<Snapshot>& current, std::shared_ptr<Snapshot> next,
                     GraphChange change) {
  const Snapshot& subject = next != nullptr ? *next : *current;
  const GraphEvent event{subject.name(), subject.version(), change};
  if (next == nullptr) {
    uint64_t& highest = deleted_versions_[ShortHash(event.name)];
    highest = std::max(highest, event.version);
  }
  Replace(event.name, std::move(next), std::nullopt);
  if (current != nullptr && change != GraphChange::kEdited) current->line().Retire();
  Tell(event);
}

void Catalog::Show(const std::shared_ptr<Snapshot>& snapshot, std::optional<GraphChange> change) {
  std::shared_ptr<Snapshot> current;
  const std::lock_guard lock(write_mutex_);
  current = Replace(snapshot->name(), snapshot, std::nullopt);
  if (current != nullptr && &current->line() != &snapshot->line()) current->line().Retire();
  Tell({snapshot->name(), snapshot->version(), change.value_or(GraphChange::kPresent)});
}

void Catalog::ShowUnloaded(GraphInfo info, std::optional<GraphChange> change) {
  const GraphEvent event{info.name, info.version, change.value_or(GraphChange::kPresent)};
  std::shared_ptr<Snapshot> current;
  const std::lock_guard lock(write_mutex_);
  current = Replace(event.name, nullptr, std::move(info));
  if (change) Tell(event);
}

void Catalog::Hide(const GraphEvent& removal) {
  std::shared_ptr<Snapshot> current;
  const std::lock_guard lock(write_mutex_);
  current = Replace(removal.name, nullptr, std::nullopt);
  if (current != nullptr) current->line().Retire();
  Tell(removal);
}

std::shared_ptr<Snapshot> Catalog::Replace(const std::string& name,
                                           std::shared_ptr<Snapshot> loaded,
                                           std::optional<GraphInfo> unloaded) {
  const std::unique_lock lock(mutex_);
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

void Catalog::Tell(const GraphEvent& event) const {
  for (const Watcher& watcher : watchers_) {
    const bool wanted = event.change != GraphChange::kPresent || watcher.loads;
    if (wanted && event.name.starts_with(watcher.prefix)) watcher.listener(event);
  }
}

uint64_t Catalog::FirstUnusedVersion(const std::string& name) const {
  const auto found = deleted_versions_.find(ShortHash(name));
  return found == deleted_versions_.end() ? 1 : found->second + 1;
}

std::shared_ptr<void> Catalog::Watch(std::string prefix, GraphListener listener, bool loads) {
  constexpr size_t kAll = std::numeric_limits<size_t>::max();
  const std::lock_guard lock(write_mutex_);
  for (const auto& snapshot : List(prefix, "", kAll)) {
    listener({snapshot->name(), snapshot->version(), GraphChange::kPresent});
  }
  VisitPage(unloaded_, prefix, "", kAll, [&](const GraphInfo& info) {
    listener({info.name, info.version, GraphChange::kPresent});
  });
  const auto watcher =
      watchers_.insert(watchers_.end(), {std::move(prefix), std::move(listener), loads});
  return {this, [watcher](Catalog* catalog) {
            const std::lock_guard unwatching(catalog->write_mutex_);
            catalog->watchers_.erase(watcher);
          }};
}

std::shared_ptr<Snapshot> Catalog::Current(const std::string& name) const {
  const std::shared_lock lock(mutex_);
  const auto found = snapshots_.find(name);
  return found == snapshots_.end() ? nullptr : found->second;
}

absl::StatusOr<std::shared_ptr<Snapshot>> Catalog::Find(const std::string& name) const {
  std::shared_lock lock(mutex_);
  if (const auto found = snapshots_.find(name); found != snapshots_.end()) return found->second;
  const auto stored = unloaded_.find(name);
  if (stored == unloaded_.end()) return NoSuchGraph(name);
  if (!stored->second.damage.empty()) return absl::DataLossError(stored->second.damage);
  lock.unlock();
  loader_(name);
  return absl::UnavailableError(absl::StrCat("graph \"", name, "\" is being loaded"));
}

std::vector<std::shared_ptr<Snapshot>> Catalog::List(const std::string& prefix,
                                                     const std::string& after, size_t limit) const {
  std::vector<std::shared_ptr<Snapshot>> listed;
  const std::shared_lock lock(mutex_);
  VisitPage(snapshots_, prefix, after, limit, [&](const auto& found) { listed.push_back(found); });
  return listed;
}

std::vector<GraphInfo> Catalog::Describe(const std::string& prefix, const std::string& after,
                                         size_t limit) const {
  std::vector<std::shared_ptr<Snapshot>> loaded;
  std::vector<GraphInfo> graphs;
  std::shared_lock lock(mutex_);
  VisitPage(snapshots_, prefix, after, limit, [&](const auto& found) { loaded.push_back(found); });
  VisitPage(unloaded_, prefix, after, limit, [&](const auto& found) { graphs.push_back(found); });
  lock.unlock();
  for (const auto& snapshot : loaded) graphs.push_back(snapshot->Describe());
  std::ranges::sort(graphs, {}, &GraphInfo::name);
  graphs.resize(std::min(graphs.size(), limit));
  return graphs;
}

void Catalog::RetireAll() {
  const std::shared_lock lock(mutex_);
  for (const auto& [name, snapshot] : snapshots_) snapshot->line().Retire();
}

}  // namespace waypost
