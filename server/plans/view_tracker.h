#pragma once

#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "server/catalog/catalog.h"
#include "server/catalog/versions/snapshot.h"

namespace waypost {

// Follows one graph for one kind of agent. It keeps an instance from expiring, and the agent's
// indexed view from being made twice for a version however many other kinds use the graph.
class ViewTracker {
 public:
  ViewTracker(std::shared_ptr<Snapshot> snapshot, Agent agent)
      : graph_(snapshot->name()), agent_(std::move(agent)) {
    Enter(std::move(snapshot));
  }

  absl::StatusOr<Pinned> Latest(const Catalog& catalog) {
    absl::StatusOr<std::shared_ptr<Snapshot>> snapshot = catalog.Find(graph_);
    if (!snapshot.ok()) {
      hold_ = nullptr;
      pinned_ = snapshot.status();
    } else if (!pinned_.ok() || *snapshot != pinned_->snapshot) {
      Enter(*std::move(snapshot));
    }
    return pinned_;
  }

 private:
  void Enter(std::shared_ptr<Snapshot> snapshot) {
    hold_ = snapshot->history().Hold();
    if (absl::Status status = CheckAgent(agent_, snapshot->graph()); !status.ok()) {
      pinned_ = std::move(status);
    } else {
      std::shared_ptr<IndexedView> indexed = snapshot->ViewFor(agent_);
      pinned_ = Pinned{std::move(snapshot), std::move(indexed)};
    }
  }

  std::string graph_;
  Agent agent_;
  absl::StatusOr<Pinned> pinned_;
  std::shared_ptr<void> hold_;
};

}  // namespace waypost
