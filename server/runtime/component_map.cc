#include "server/runtime/component_map.h"

#include "absl/container/flat_hash_map.h"
#include "server/index/components.h"

namespace waypost {
namespace {

// Each calls `visit(node, count)` for runs of nodes that the agent can stand on and that are
// joined.
template <typename Visit>
void ForEachStandingRun(const GridView& view, Visit visit) {
  const BitGrid& open = view.open();
  for (int y = 0; y < open.height(); ++y) {
    for (int x = open.Next(0, y, true); x < open.width();) {
      const int end = open.Next(x, y, false);
      visit(view.graph().node({x, y}), static_cast<uint64_t>(end - x));
      x = open.Next(end, y, true);
    }
  }
}

template <typename Visit>
void ForEachStandingRun(const WaypointView& view, Visit visit) {
  for (NodeId node = 0; node < view.node_count(); ++node) {
    if (view.graph().exists(node)) visit(node, 1);
  }
}

template <typename Visit>
void ForEachStandingRun(const MeshView& view, Visit visit) {
  for (NodeId node = 0; node < view.node_count(); ++node) {
    if (view.CanUse(node)) visit(node, 1);
  }
}

}  // namespace

ComponentMap MapComponents(const View& view) {
  // The index's own labels may be from before an edit, and then join too much.
  const Components components(view);
  absl::flat_hash_map<uint32_t, uint32_t> numbers;
  ComponentMap map;
  const auto add = [&](uint64_t id, uint64_t count, uint32_t label) {
    const uint32_t number =
        numbers.try_emplace(label, static_cast<uint32_t>(numbers.size())).first->second;
    ComponentMap::Run* last = map.runs.empty() ? nullptr : &map.runs.back();
    if (last != nullptr && last->component == number && id > last->first_node &&
        id - last->first_node == last->node_count) {
      last->node_count += count;
    } else {
      map.runs.push_back({id, count, number});
    }
  };
  std::visit(
      [&](const auto& kind) {
        ForEachStandingRun(kind, [&](NodeId node, uint64_t count) {
          add(kind.graph().id(node), count, components.label(node));
        });
      },
      view);
  map.component_count = static_cast<uint32_t>(numbers.size());
  return map;
}

}  // namespace waypost
