#pragma once

#include <memory>
#include <vector>

#include "server/index/tiles/tile_table.h"

namespace waypost {

// The gates of a grid's tiles, with the arcs of their tables and the links between them. Copies
// share the tables. The view must outlive it.
struct GateGraph {
  // These call `visit(other_gate, cost)`.
  template <typename Visit>
  void ForEachArcFrom(uint32_t gate, Visit visit) const {
    for (const TileLayout::Slot slot : layout->SlotsOf(gate))
      tables[slot.tile]->Prefetch(slot.index);
    for (const TileLayout::Slot slot : layout->SlotsOf(gate)) {
      const uint32_t* gates = layout->GatesOf(slot.tile).data();
      tables[slot.tile]->ForEachArcFrom(slot.index,
                                        [&](size_t to, double cost) { visit(gates[to], cost); });
    }
    if (!view->has_links()) return;
    view->ForEachLink(NodeOf(gate),
                      [&](NodeId to, double cost) { visit(layout->GateAtLinkEnd(to), cost); });
  }
  template <typename Visit>
  void ForEachArcInto(uint32_t gate, Visit visit) const {
    for (const TileLayout::Slot slot : layout->SlotsOf(gate)) {
      const uint32_t* gates = layout->GatesOf(slot.tile).data();
      tables[slot.tile]->ForEachArcInto(
          slot.index, [&](size_t from, double cost) { visit(gates[from], cost); });
    }
    if (!view->has_links() || !view->CanStandOn(NodeOf(gate))) return;
    for (const Edge& link : view->LinksInto(NodeOf(gate))) {
      if (view->CanStandOn(link.from)) visit(layout->GateAtLinkEnd(link.from), link.cost);
    }
  }
  NodeId NodeOf(uint32_t gate) const { return view->graph().node(layout->cell(gate)); }

  const GridView* view = nullptr;
  std::shared_ptr<const TileLayout> layout;
  std::vector<std::shared_ptr<const TileTable>> tables;  // By tile.
};

}  // namespace waypost
