#include "server/runtime/catalog.h"

#include <algorithm>
#include <limits>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/nav/status_macros.h"
#include "server/runtime/graph_name.h"

namespace waypost {
namespace {

absl::Status NoSuchGraph(const std::string& name) {
  RETURN_IF_ERROR(CheckGraphName(name));
  return absl::NotFoundError(absl::StrCat("there is no graph named \"", name, "\""));
}

uint16_t ShortHash(const std::string& name) {
  return static_cast<uint16_t>(std::hash<std::string>()(name));
}

}  // namespace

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
  if (Current(instance->name()) != nullptr) {
    return absl::AlreadyExistsError(absl::StrCat("there is already a graph named \"",
                                                 instance->name(),
                                                 "\"; delete it or choose another name"));
  }
  Line& line = instance->line();
  line.set_first_version(std::max(line.parentage().version, FirstUnusedVersion(line.name())));
  Change(nullptr, instance, GraphChange::kForked);
  return absl::OkStatus();
}

absl::Status Catalog::Delete(const std::string& name, std::optional<uint64_t> expected_version) {
  std::shared_ptr<Snapshot> current;
  const std::lock_guard lock(write_mutex_);
  ASSIGN_OR_RETURN(current, Find(name));
  RETURN_IF_ERROR(CheckVersion(name, current->version(), expected_version));
  Change(current, nullptr, GraphChange::kDeleted);
  return absl::OkStatus();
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
  if (const std::unique_lock lock(mutex_); next == nullptr) {
    snapshots_.erase(event.name);
  } else {
    snapshots_[event.name] = std::move(next);
  }
  if (current != nullptr && change != GraphChange::kEdited) current->line().Retire();
  for (const Watcher& watcher : watchers_) {
    if (event.name.starts_with(watcher.prefix)) watcher.listener(event);
  }
}

uint64_t Catalog::FirstUnusedVersion(const std::string& name) const {
  const auto found = deleted_versions_.find(ShortHash(name));
  return found == deleted_versions_.end() ? 1 : found->second + 1;
}

std::shared_ptr<void> Catalog::Watch(std::string prefix, GraphListener listener) {
  const std::lock_guard lock(write_mutex_);
  for (const auto& snapshot : List(prefix, "", std::numeric_limits<size_t>::max())) {
    listener({snapshot->name(), snapshot->version(), GraphChange::kPresent});
  }
  const auto watcher = watchers_.insert(watchers_.end(), {std::move(prefix), std::move(listener)});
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
  if (std::shared_ptr<Snapshot> current = Current(name)) return current;
  return NoSuchGraph(name);
}

std::vector<std::shared_ptr<Snapshot>> Catalog::List(const std::string& prefix,
                                                     const std::string& after, size_t limit) const {
  std::vector<std::shared_ptr<Snapshot>> listed;
  const std::shared_lock lock(mutex_);
  auto next = after < prefix ? snapshots_.lower_bound(prefix) : snapshots_.upper_bound(after);
  for (; next != snapshots_.end() && next->first.starts_with(prefix) && listed.size() < limit;
       ++next) {
    listed.push_back(next->second);
  }
  return listed;
}

void Catalog::RetireAll() {
  const std::shared_lock lock(mutex_);
  for (const auto& [name, snapshot] : snapshots_) snapshot->line().Retire();
}

}  // namespace waypost
