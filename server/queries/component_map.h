#pragma once

#include <cstdint>
#include <vector>

#include "server/graph/view.h"

namespace waypost {

// The components of a view, by the ids that callers know. As in ComponentsReply.
struct ComponentMap {
  struct Run {
    uint64_t first_node = 0;
    uint64_t node_count = 0;
    uint32_t component = 0;
  };

  uint64_t graph_version = 0;
  uint32_t component_count = 0;
  std::vector<Run> runs;
};

ComponentMap MapComponents(const View& view);

}  // namespace waypost
