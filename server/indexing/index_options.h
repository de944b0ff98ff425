#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "server/catalog/reports.h"

namespace waypost {

struct IndexOptions {
  // For each class of graph sizes.
  uint32_t threads = 1;
  // The most memory that one index may take, while it is built and after.
  uint64_t budget_bytes = uint64_t{2} << 30;
  // The kinds of agent per graph that keep a view and a hierarchy; the least used gives way.
  uint32_t agents_per_graph = 16;
  // Where indexes are kept between runs; nowhere if it is empty. And the most that they take there.
  std::string cache_dir = {};
  uint64_t cache_bytes = uint64_t{8} << 30;
  // Called on a building thread when an index is done. May be empty.
  std::function<void(const std::string& graph, uint64_t version, const IndexInfo&)> on_built;
  // Called before that if the index came from its file. May be empty.
  std::function<void(const std::string& graph)> on_loaded = {};
};

}  // namespace waypost
