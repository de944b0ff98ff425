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
struct VersionedView {
  struct Change {
    uint64_t from_view = 0;
    Delta delta;
  };
  using Changes = std::span<const std::shared_ptr<const Change>>;

  // Takes a pass over the graph. Graphs have one `upload` if they come from the same.
  VersionedView(std::shared_ptr<const Graph> content, Agent simplified_agent, uint64_t upload);
  // The time follows what the graphs do not share.
  VersionedView(std::shared_ptr<const Graph> content, const VersionedView& relative);

  // Records the step from `earlier`, and what that remembers.
  void Remember(const VersionedView& earlier);
  // The changes since an earlier view, in order; nothing if that is none, or too long ago.
  std::optional<Changes> ChangesSince(uint64_t view_id) const;

  // No other view in this process has the same one, and later ones have higher.
  const uint64_t id;
  const uint64_t upload_id;
  const std::shared_ptr<const Graph> graph;
  const Agent agent;
  const View view;
  std::vector<std::shared_ptr<const Change>> history;
};

// Whether their views may be given to Compare.
inline bool Comparable(const VersionedView& a, const VersionedView& b) {
  return a.upload_id == b.upload_id && a.agent == b.agent;
}

// A number that no earlier call gave.
uint64_t NextId();

}  // namespace waypost
