#include "server/queries/component_map.h"

#include "absl/container/flat_hash_map.h"
#include "server/index/components.h"

namespace waypost {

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
        kind.ForEachStandingRun([&](NodeId node, uint64_t count) {
          add(kind.graph().id(node), count, components.label(node));
        });
      },
      view);
  map.component_count = static_cast<uint32_t>(numbers.size());
  return map;
}

}  // namespace waypost
