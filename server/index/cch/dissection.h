#pragma once

#include <metis.h>

#include <vector>

#include "absl/status/statusor.h"
#include "server/index/build_control.h"

namespace waypost {

// An undirected graph, in METIS's form.
struct Adjacency {
  idx_t size() const { return static_cast<idx_t>(first.size() - 1); }

  std::vector<idx_t> first{0};
  std::vector<idx_t> list;
};

// Nested dissection: a small separator parts the graph, each part is ordered in the same way, and
// the separator comes last. Gives the nodes from the first to be contracted to the last.
//
// METIS finds each separator, and orders small parts whole. In between, the work can be stopped,
// and other builds have their turn with METIS.
//
// George, "Nested Dissection of a Regular Finite Element Mesh", 1973.
absl::StatusOr<std::vector<idx_t>> DissectionOrder(const Adjacency& graph,
                                                   const BuildControl& control);

}  // namespace waypost
