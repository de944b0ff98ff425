#include "server/catalog/graph_entry.h"

#include "server/catalog/catalog.h"

namespace waypost {

absl::StatusOr<std::shared_ptr<Snapshot>> Fetched::SnapshotFor(const std::string& name,
                                                               uint64_t min_version) const {
  if (entry == nullptr) return status.ok() || min_version == 0 ? NoSuchGraph(name) : status;
  if (entry->snapshot != nullptr && entry->head.version >= min_version) {
    return entry->snapshot;
  }
  if (!status.ok()) return status;
  if (!entry->damage.ok()) return entry->damage;
  return VersionNotReached(name, entry->head.version, min_version);
}

}  // namespace waypost
