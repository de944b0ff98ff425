#include "server/graph/navmesh/patches/link_set.h"

#include <algorithm>

namespace waypost {

const Mesh::Link& LinkSet::Find(uint32_t id) const {
  static const Mesh::Link kAbsent = Absent();
  if (const Entry* entry = changed_.Find(id)) return entry->link;
  return id < mesh_->links().size() ? mesh_->links()[id] : kAbsent;
}

uint32_t LinkSet::island(PolygonId origin) const {
  uint32_t island = mesh_->island(origin);
  while (const uint32_t* parent = island_parents_.Find(island)) island = *parent;
  return island;
}

void LinkSet::Set(uint32_t id, const Mesh::Link& link, Origins origins) {
  if (link == Find(id)) return;
  List(id, Find(id).edge, false);
  if (const Entry* old = changed_.Find(id)) CountInDeadEnds(old->origins, -1);
  List(id, link.edge, true);
  if (link == (id < mesh_->links().size() ? mesh_->links()[id] : Absent())) {
    changed_.Erase(id);
    if (lists_.empty()) maybe_listed_.reset();
    return;
  }
  if (link.edge.from == kNoNode) origins = {kNoNode, kNoNode};
  changed_.Set(id, {link, origins});
  limit_ = std::max(limit_, id + 1);
  CountInDeadEnds(origins, 1);
  if (link.edge.from == kNoNode) return;
  // An order that looks random keeps the trees of islands shallow.
  const auto [lower, higher] =
      std::minmax({island(origins.first), island(origins.second)},
                  [](uint32_t a, uint32_t b) { return a * 0x9E3779B9U < b * 0x9E3779B9U; });
  if (lower != higher) island_parents_.Set(higher, lower);
}

void LinkSet::List(uint32_t id, const Edge& edge, bool present) {
  if (edge.from == kNoNode) return;
  for (const auto& [polygon, member] :
       {std::pair{edge.from, &Lists::from}, {edge.to, &Lists::into}}) {
    Lists lists{{From(polygon).begin(), From(polygon).end()},
                {Into(polygon).begin(), Into(polygon).end()}};
    std::vector<uint32_t>& ids = lists.*member;
    const auto place = std::ranges::lower_bound(ids, id);
    present ? ids.insert(place, id) : ids.erase(place);
    lists_.Erase(polygon);
    if (std::ranges::equal(lists.from, From(polygon)) &&
        std::ranges::equal(lists.into, Into(polygon))) {
      continue;
    }
    lists_.Set(polygon, std::make_shared<const Lists>(std::move(lists)));
    maybe_listed_.set(polygon % maybe_listed_.size());
  }
}

void LinkSet::CountInDeadEnds(Origins origins, int change) {
  if (origins.first == kNoNode) return;
  for (PolygonId polygon : {origins.first, origins.second}) {
    for (SideId way = 0; (way = mesh_->WayIntoDeadEnd(polygon)) != kNoSide;
         polygon = mesh_->side(way).polygon) {
      const int* known = dead_ends_.Find(way);
      const int count = (known == nullptr ? 0 : *known) + change;
      count == 0 ? dead_ends_.Erase(way) : dead_ends_.Set(way, count);
    }
  }
}

}  // namespace waypost
