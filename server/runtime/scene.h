#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "server/graph/agent.h"
#include "server/graph/delta.h"
#include "server/graph/view.h"

namespace waypost {

// One version of a graph as one kind of agent finds it, with the last few changes that led there.
// Immutable once shared.
struct Scene {
  struct Change {
    uint64_t from_scene = 0;
    Delta delta;
  };
  using Changes = std::span<const std::shared_ptr<const Change>>;

  // Takes a pass over the graph. Graphs have one `upload` if they come from the same.
  Scene(std::shared_ptr<const Graph> content, Agent simplified_agent, uint64_t upload);
  // The time follows what the graphs do not share.
  Scene(std::shared_ptr<const Graph> content, const Scene& relative);

  // Records the step from `earlier`, and what that remembers.
  void Remember(const Scene& earlier);
  // The changes since an earlier scene, in order; nothing if that is none, or too long ago.
  std::optional<Changes> ChangesSince(uint64_t scene_id) const;

  // No other scene in this process has the same one, and later ones have higher.
  const uint64_t id;
  const uint64_t upload_id;
  const std::shared_ptr<const Graph> graph;
  const Agent agent;
  const View view;
  std::vector<std::shared_ptr<const Change>> history;
};

// Whether their views may be given to Compare.
inline bool Comparable(const Scene& a, const Scene& b) {
  return a.upload_id == b.upload_id && a.agent == b.agent;
}

// A number that no earlier call gave.
uint64_t NextId();

}  // namespace waypost
