#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "server/runtime/stored/mirror.h"

namespace waypost {

// GraphWriter's work for a server with a store: each write is committed before it is published. A
// write is worked out from this server's copy, and again if another server's came first. Its
// methods are Engine's of the same name. Thread-safe.
class StoredWriter {
 public:
  // The arguments must outlive it.
  StoredWriter(const EngineOptions& options, Mirror& mirror) : options_(options), mirror_(mirror) {}

  absl::StatusOr<GraphInfo> Put(const std::string& name, Graph graph,
                                std::optional<uint64_t> expected_version);
  absl::StatusOr<EditReport> Edit(const EditRequest& request);
  absl::StatusOr<GraphInfo> Fork(const ForkRequest& request);
  // Gives the last version.
  absl::StatusOr<uint64_t> Delete(const std::string& name,
                                  std::optional<uint64_t> expected_version);
  absl::StatusOr<uint64_t> Restore(std::string_view backup, bool replace);

 private:
  // These give false if another write came first.
  absl::StatusOr<bool> Commit(Mirror::Turn& turn, store::Write& write);
  // Applies edits in order, each on its own merits, and stores the good ones as one write.
  absl::StatusOr<bool> TryEdits(Mirror::Turn& turn, std::span<PendingEdit* const> edits);
  absl::StatusOr<bool> TryFork(const ForkRequest& request, bool again, GraphInfo& info);
  absl::StatusOr<HoldingPtr> Loaded(Mirror::Turn& turn);

  const EngineOptions& options_;
  Mirror& mirror_;
};

}  // namespace waypost
