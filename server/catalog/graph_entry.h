#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/catalog/versions/snapshot.h"
#include "server/store/layers.h"
#include "server/store/records.h"

namespace waypost {

// An upload and its instances, which share its memory and indexes even while it is not loaded.
struct Family {
  store::LayerPtr base;
  std::shared_ptr<GraphHistory> root;
};

// What this server has of one graph. Immutable once shared.
struct GraphEntry {
  store::Head head;
  // The layer, family and snapshot are null unless the graph is loaded.
  store::LayerPtr layer = nullptr;
  std::shared_ptr<Family> family = nullptr;
  std::shared_ptr<Snapshot> snapshot = nullptr;
  // For an instance that was made here, the graph of `head.origin`. Its layers may have no content.
  std::shared_ptr<const Graph> forked = nullptr;
  // The Digest of the log entry that led to the snapshot; 0 if none did.
  uint64_t last_change = 0;
  // In a mirror, what the server calls the snapshot.
  uint64_t copy_id = 0;
  // Why it cannot be loaded.
  absl::Status damage = {};
};
using EntryPtr = std::shared_ptr<const GraphEntry>;

// The outcome of bringing one name up to date. `entry` is null if there is no such graph.
struct Fetched {
  // The snapshot for a query, or why there is none.
  absl::StatusOr<std::shared_ptr<Snapshot>> SnapshotFor(const std::string& name,
                                                        uint64_t min_version) const;

  EntryPtr entry;
  // If it is an error, the entry may be out of date.
  absl::Status status;
};

}  // namespace waypost
