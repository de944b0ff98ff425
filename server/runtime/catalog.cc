#include "server/runtime/catalog.h"

#include <algorithm>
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

absl::Status CheckVersion(const std::string& name, uint64_t current,
                          std::optional<uint64_t> expected) {
  if (expected.value_or(current) == current) return absl::OkStatus();
  return absl::AbortedError(
      absl::StrCat("expected_version is ", expected.value_or(0), " but graph \"", name, "\" ",
                   current == 0 ? "does not exist" : absl::StrCat("is at version ", current)));
}

}  // namespace

absl::Status Catalog::Put(const std::shared_ptr<Snapshot>& snapshot,
                          std::optional<uint64_t> expected_version) {
  std::shared_ptr<Snapshot> replaced;  // Freed after the lock is let go.
  const std::unique_lock lock(mutex_);
  const auto found = snapshots_.find(snapshot->name());
  const uint64_t current = found == snapshots_.end() ? 0 : found->second->version();
  RETURN_IF_ERROR(CheckVersion(snapshot->name(), current, expected_version));
  snapshot->set_version((current == 0 ? highest_deleted_version_ : current) + 1);
  replaced = std::exchange(snapshots_[snapshot->name()], snapshot);
  if (replaced != nullptr) replaced->Retire();
  return absl::OkStatus();
}

absl::Status Catalog::Delete(const std::string& name, std::optional<uint64_t> expected_version) {
  std::shared_ptr<Snapshot> deleted;  // Freed after the lock is let go.
  const std::unique_lock lock(mutex_);
  const auto found = snapshots_.find(name);
  if (found == snapshots_.end()) return NoSuchGraph(name);
  RETURN_IF_ERROR(CheckVersion(name, found->second->version(), expected_version));
  deleted = std::move(found->second);
  snapshots_.erase(found);
  deleted->Retire();
  highest_deleted_version_ = std::max(highest_deleted_version_, deleted->version());
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<Snapshot>> Catalog::Find(const std::string& name) const {
  const std::shared_lock lock(mutex_);
  const auto found = snapshots_.find(name);
  if (found == snapshots_.end()) return NoSuchGraph(name);
  return found->second;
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
  for (const auto& [name, snapshot] : snapshots_) snapshot->Retire();
}

}  // namespace waypost
