#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/runtime/catalog.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/indexer.h"
#include "server/runtime/task_queue.h"
#include "server/runtime/writes.h"

namespace waypost {

// The steps of a write that are the same with a store and without.
absl::Status CheckEditRequest(const EditRequest& request);
// The answer to an edit whose key was used before.
absl::StatusOr<EditReport> ReportRepeat(const EditRequest& request, IdempotencyLog::Entry done);
// Derives the views that queries are about to need. The version must be sure to be published.
void ReadyForQueries(Snapshot& edited, Indexer& indexer);
absl::StatusOr<std::shared_ptr<Snapshot>> MakeInstance(Snapshot& parent,
                                                       const ForkRequest& request);

// For a server without a store. Makes new snapshots, readies them for queries, and only then puts
// them in the catalog. It also deletes the instances that expire. Its methods are Engine's of the
// same name. Thread-safe.
class GraphWriter {
 public:
  // The arguments must outlive it.
  GraphWriter(const EngineOptions& options, Catalog& catalog, Indexer& indexer)
      : options_(options), catalog_(catalog), indexer_(indexer) {}

  absl::StatusOr<GraphInfo> Put(const std::string& name, Graph graph,
                                std::optional<uint64_t> expected_version);
  absl::StatusOr<EditReport> Edit(const EditRequest& request);
  absl::StatusOr<GraphInfo> Fork(const ForkRequest& request);

 private:
  // Gives nothing if the graph was replaced or deleted meanwhile.
  absl::StatusOr<std::optional<EditReport>> TryEdit(Line& line, const EditRequest& request);
  void ScheduleSweep();
  void Sweep();

  const EngineOptions& options_;
  Catalog& catalog_;
  Indexer& indexer_;
  std::atomic<bool> sweep_scheduled_ = false;
  TaskQueue sweeper_{1, 0};
};

}  // namespace waypost
