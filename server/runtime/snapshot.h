#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/graph/graph.h"
#include "server/runtime/line.h"
#include "server/runtime/profile.h"
#include "server/runtime/reports.h"

namespace waypost {

// One version of a graph, with the profiles of the agents that have asked about it. Thread-safe.
class Snapshot {
 public:
  Snapshot(std::shared_ptr<Line> line, uint64_t step, std::shared_ptr<const Graph> graph);

  const std::string& name() const { return line_->name(); }
  uint64_t version() const { return line_->version(step_); }
  uint64_t step() const { return step_; }
  Line& line() const { return *line_; }
  const std::shared_ptr<Line>& shared_line() const { return line_; }
  const Graph& graph() const { return *graph_; }
  const std::shared_ptr<const Graph>& shared_graph() const { return graph_; }
  NodeId node_count() const;
  bool has_positions() const;
  GraphInfo Describe() const;

  // For a query, whose agent has been checked. It counts as a use of the graph.
  std::shared_ptr<Profile> ProfileOf(const Agent& agent);
  // The shelf is one of the line's.
  std::shared_ptr<Profile> ProfileOn(const std::shared_ptr<Shelf>& shelf);

 private:
  const std::shared_ptr<Line> line_;
  const uint64_t step_;
  const std::shared_ptr<const Graph> graph_;
  const std::shared_ptr<Profile> default_profile_;
  std::mutex mutex_;
  std::vector<std::shared_ptr<Profile>> profiles_;
};

// The memory of the views and indexes that a line does not borrow.
uint64_t IndexBytes(Line& line);

// What a request holds from start to end.
struct Pinned {
  std::shared_ptr<Snapshot> snapshot;
  std::shared_ptr<Profile> profile;
};

// Whether the profile has its view, or can make it in a slice or two.
inline bool HasQuickView(const Pinned& pinned) {
  constexpr NodeId kSmallGraph = 16384;
  return pinned.profile->has_view() || TraitsOf(pinned.snapshot->graph()).quick_view ||
         pinned.snapshot->node_count() <= kSmallGraph;
}

}  // namespace waypost
