#include "server/index/visibility/visibility_labels.h"

#include <algorithm>

#include "common/status_macros.h"
#include "server/index/visibility/hub_order.h"
#include "server/search/best_first/open_list.h"

namespace waypost {

absl::StatusOr<VisibilityLabels> VisibilityLabels::Build(const VisibilityGraph& graph,
                                                         uint64_t other_bytes,
                                                         const BuildControl& control) {
  struct Entry {
    uint32_t hub;
    Onward onward;
    double length;
  };
  struct Reached {
    double length = kInfinity;
    Onward onward;
    bool settled = false;
  };
  const size_t count = graph.corners.size();
  std::vector<std::vector<Entry>> labels(count);
  std::vector<double> from_root(count, kInfinity);
  std::vector<Reached> reached(count);
  std::vector<uint32_t> touched;
  OpenList open;
  uint64_t entries = 0;
  for (uint32_t hub = 0; const uint32_t root : OrderHubs(graph)) {
    // The lists grow by doubling, and are then copied.
    RETURN_IF_ERROR(control.Fits("the any-angle index", other_bytes + entries * 2 * sizeof(Entry)));
    for (const Entry& entry : labels[root]) from_root[entry.hub] = entry.length;
    open.Clear();
    reached[root].length = 0;
    touched.assign(1, root);
    for (open.Push(root, 0); !open.empty();) {
      const uint32_t corner = open.Pop();
      Reached& here = reached[corner];
      if (std::exchange(here.settled, true)) continue;
      const double enough = here.length * (1 + 1e-13);
      const auto covers = [&](const Entry& entry) {
        return from_root[entry.hub] + entry.length <= enough;
      };
      if (std::ranges::any_of(labels[corner], covers)) continue;
      const Onward back{corner, static_cast<uint32_t>(labels[corner].size())};
      labels[corner].push_back({hub, here.onward, here.length});
      ++entries;
      for (const auto [to, length] : graph.edges[corner]) {
        if (reached[to].settled || here.length + length >= reached[to].length) continue;
        if (reached[to].length == kInfinity) touched.push_back(to);
        reached[to] = {here.length + length, back};
        open.Push(to, reached[to].length);
      }
    }
    for (const uint32_t corner : touched) reached[corner] = {};
    for (const Entry& entry : labels[root]) from_root[entry.hub] = kInfinity;
    ++hub;
  }

  VisibilityLabels packed;
  packed.firsts_.reserve(count + 1);
  packed.hubs_.reserve(entries);
  packed.lengths_.reserve(entries);
  packed.onward_.reserve(entries);
  packed.firsts_.push_back(0);
  for (std::vector<Entry>& label : labels) {
    for (const Entry& entry : std::exchange(label, {})) {
      packed.hubs_.push_back(entry.hub);
      packed.lengths_.push_back(entry.length);
      packed.onward_.push_back(entry.onward);
    }
    packed.firsts_.push_back(packed.hubs_.size());
  }
  return packed;
}

void VisibilityLabels::AppendWay(uint32_t corner, size_t index,
                                 std::vector<uint32_t>& corners) const {
  for (Onward at{corner, static_cast<uint32_t>(index)}; at.corner != kNoNode;
       at = onward_[firsts_[at.corner] + at.index]) {
    corners.push_back(at.corner);
  }
}

}  // namespace waypost
