// GraphAssembler's work for each kind of graph, and for doors.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "server/graph/edit.h"
#include "server/graph/graph.h"
#include "waypost/v1/graph.pb.h"

namespace waypost::formats {

// Fails unless a grid of `height` may have that many rows in all.
absl::Status CheckRowCount(uint64_t rows, uint32_t height);

class GridAssembler {
 public:
  // Takes the singular fields of the first part; pass that part to Add as well.
  static absl::StatusOr<GridAssembler> Create(const v1::Grid& first, const GraphLimits& limits);

  absl::Status Add(const v1::Grid& part);
  absl::StatusOr<Graph> Finish(const AreaTable& areas) &&;

 private:
  GridAssembler(const GridSettings& settings, GridBuilder builder)
      : settings_(settings), builder_(std::move(builder)) {}

  absl::Status CheckSameSettings(const v1::Grid& part) const;
  absl::Status AddRow(const v1::GridRow& row, int y);

  GridSettings settings_;
  GridBuilder builder_;
  uint32_t row_count_ = 0;
  uint64_t link_count_ = 0;
};

class WaypointAssembler {
 public:
  explicit WaypointAssembler(const GraphLimits& limits)
      : builder_(limits), max_edges_(limits.max_edges) {}

  absl::Status Add(const v1::WaypointGraph& part);
  absl::StatusOr<Graph> Finish(const AreaTable& areas) &&;

 private:
  struct WaitingEdge {
    uint64_t from = 0;
    uint64_t to = 0;
    EdgeTraits traits;
  };

  absl::Status AddNode(const v1::Node& node);
  absl::Status AddFirstWaitingEdge();

  WaypointGraphBuilder builder_;
  uint64_t max_edges_;
  // An edge waits for its nodes, and later edges wait behind it, so that the graph does not depend
  // on how it was cut into parts.
  std::deque<WaitingEdge> waiting_;
  uint64_t nodes_added_ = 0;
  uint64_t edges_added_ = 0;
  uint64_t ways_received_ = 0;  // A two-way edge counts twice.
};

// Collects a graph's doors and all else that goes on it once it is whole.
class EditAssembler {
 public:
  absl::Status Add(const v1::Graph& part);
  absl::StatusOr<Graph> Finish(Graph graph, const GraphLimits& limits) const;

 private:
  struct List {
    const char* field;
    const char* item;
    std::vector<Edit> edits = {};
    absl::flat_hash_map<std::string, size_t> index_by_name = {};
  };

  template <typename Messages>
  static absl::Status AddAll(const Messages& messages, List& list);

  // A door may name a link, so links come first.
  List paints_{"painted_areas", "area"};
  List obstacles_{"obstacles", "obstacle"};
  List links_{"named_links", "link"};
  List doors_{"doors", "door"};
  List timetables_{"timetables", "timetable"};
};

}  // namespace waypost::formats
