#include "server/runtime/stored/holding.h"

#include "server/runtime/catalog.h"

namespace waypost {

absl::StatusOr<std::shared_ptr<Snapshot>> Fetched::SnapshotFor(const std::string& name,
                                                               uint64_t min_version) const {
  if (holding == nullptr) return status.ok() || min_version == 0 ? NoSuchGraph(name) : status;
  if (holding->snapshot != nullptr && holding->head.version >= min_version) {
    return holding->snapshot;
  }
  if (!status.ok()) return status;
  if (!holding->damage.ok()) return holding->damage;
  return VersionNotReached(name, holding->head.version, min_version);
}

}  // namespace waypost
