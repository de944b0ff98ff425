#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/runtime/snapshot.h"
#include "server/store/layers.h"
#include "server/store/records.h"

namespace waypost {

// An upload and its instances, which share its memory and indexes even while it is not loaded.
struct Family {
  store::LayerPtr base;
  std::shared_ptr<Line> root;
};

// What this server has of one stored graph. Immutable once shared.
struct Holding {
  store::Head head;
  // These three are null unless it is loaded, and are then as the head says.
  store::LayerPtr layer = nullptr;
  std::shared_ptr<Family> family = nullptr;
  std::shared_ptr<Snapshot> snapshot = nullptr;
  // Why it cannot be loaded.
  absl::Status damage = {};
};
using HoldingPtr = std::shared_ptr<const Holding>;

// The outcome of bringing one name up to date. `holding` is null if there is no such graph.
struct Fetched {
  // The snapshot for a query, or why there is none.
  absl::StatusOr<std::shared_ptr<Snapshot>> SnapshotFor(const std::string& name,
                                                        uint64_t min_version) const;

  HoldingPtr holding;
  // If it is an error, the holding may be out of date.
  absl::Status status;
};

}  // namespace waypost
