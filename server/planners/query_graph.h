#pragma once

#include <memory>
#include <span>

#include "server/planners/end_points.h"
#include "server/planners/search_result.h"
#include "server/search/search_graph.h"

namespace waypost {

// The search graph of one query, and the way back from its nodes to a result. The view and the ends
// must outlive it.
class QueryGraph : public SearchGraph {
 public:
  virtual NodeId start() const = 0;
  virtual size_t node_count() const = 0;
  // The nodes lead from the start by single moves. A result that stops short of the goal is
  // partial. It has no planner or bound.
  virtual SearchResult ResultAlong(std::span<const NodeId> nodes) const = 0;
};

// Without `estimates` it estimates 0.
std::unique_ptr<QueryGraph> MakeQueryGraph(const View& view, const EndPoints& ends,
                                           bool estimates = true);

}  // namespace waypost
