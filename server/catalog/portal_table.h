#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/catalog/catalog_updater.h"
#include "server/store/portals.h"

namespace waypost {

inline constexpr size_t kMaxPortals = 16384;
// A route may try the way between every two ends in one graph.
inline constexpr size_t kMaxPortalEndsInGraph = 1024;

// Whether a caller that reaches only the graphs under `prefix` may know of the portal.
inline bool IsWithin(const Portal& portal, std::string_view prefix) {
  return portal.source.graph.starts_with(prefix) && portal.target.graph.starts_with(prefix);
}

// Checks all that does not depend on its graph. The message starts with `field`.
absl::Status CheckGraphPlace(const std::string& field, const GraphPlace& place);
absl::Status CheckPortal(const std::string& name, const Portal& portal);

// Keeps the portals equal to the journal's. A write gives their new version. Thread-safe.
class PortalTable {
 public:
  // The updater must outlive it.
  explicit PortalTable(CatalogUpdater& updater) : updater_(updater) {}

  // Blocks, and gives those that are stored or, while the store is out of reach, were last.
  absl::StatusOr<std::shared_ptr<const Portals>> Latest();

  // These leave alone the portals that are not within `prefix`. `portal` has been checked.
  absl::StatusOr<uint64_t> Put(const std::string& name, const Portal& portal,
                               std::string_view prefix);
  absl::StatusOr<uint64_t> Remove(const std::string& name, std::string_view prefix);

  // Checks the portals among the writes of a backup, and readies them to be committed. Call Doubt
  // after that.
  absl::Status PrepareRestore(std::span<store::Write> writes, bool replace);
  // The store may have others than this table.
  void Doubt();
  // For a mirror, which has no store.
  void Adopt(Portals portals);

 private:
  absl::Status Freshen() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Stores what `change` makes of the portal of one name.
  absl::StatusOr<uint64_t> Change(const std::string& name,
                                  absl::FunctionRef<absl::Status(Portals&)> change);

  CatalogUpdater& updater_;
  // Held while the store is read or written.
  Mutex mutex_;
  std::shared_ptr<const Portals> portals_ ABSL_GUARDED_BY(mutex_) = std::make_shared<Portals>();
  bool doubtful_ ABSL_GUARDED_BY(mutex_) = true;
  // The store's count when the portals were read.
  uint64_t lost_connections_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace waypost
