#pragma once

// What the engine reports about itself. The fields mean what those of the same name in
// proto/waypost/v1/graph_service.proto mean.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "server/graph/graph.h"
#include "server/graph/succession.h"

namespace waypost {

enum class IndexState : uint8_t { kBuilding, kReady, kOverBudget, kStale };

struct IndexInfo {
  IndexState state = IndexState::kBuilding;
  std::string detail;
  uint64_t bytes = 0;
  double build_seconds = 0;
};

// One version of a graph. Holding it keeps the content alive.
struct GraphInfo {
  std::string name;
  uint64_t version = 0;
  // Null in a list, for a graph that is stored but not loaded.
  std::shared_ptr<const Graph> graph;
  uint64_t index_bytes = 0;
  IndexInfo index;
  std::string parent;
  uint64_t parent_version = 0;
  double expire_after_idle_seconds = 0;
  std::string damage = {};
  // Only in the report of a write.
  std::vector<std::string> warnings = {};
  Detached detached = {};
};

struct EditReport {
  uint64_t version = 0;
  bool already_applied = false;
  std::vector<std::string> warnings = {};
};

enum class GraphChange : uint8_t { kPresent = 1, kUploaded, kEdited, kForked, kDeleted, kExpired };

struct GraphEvent {
  std::string name;
  uint64_t version = 0;
  GraphChange change = GraphChange::kPresent;
};

struct BackupReport {
  uint64_t graph_count = 0;
  std::vector<std::string> damaged;
};

struct StoreStats {
  // Empty without a store.
  std::string kind;
  bool reachable = true;
  double lag_seconds = 0;
  uint64_t graphs = 0;
  uint64_t loaded_graphs = 0;
  uint64_t damaged_graphs = 0;
  uint64_t loaded_bytes = 0;
  uint64_t writes = 0;
  uint64_t commits = 0;
  uint64_t failed_writes = 0;
  uint64_t lost_writes = 0;
  uint64_t loads = 0;
  uint64_t evictions = 0;
};

}  // namespace waypost
