#pragma once

#include <cstdint>

namespace waypost {

// What code outside a kind's own files may need to know of it. Each kind has one, as `kTraits`.
struct KindTraits {
  // Completes "the graph is ...".
  const char* name;
  // Completes "it serves only ...".
  const char* plural;
  // There is ground between its nodes, which a straight walk can cross.
  bool has_ground = false;
  // An agent stands anywhere on a node, and a path bends anywhere. So the moves between nodes only
  // tell which nodes a path crosses, and their costs are not the path's.
  bool continuous = false;
  // A view is made without a pass over the graph.
  bool quick_view = false;
  // The points of a path name their nodes.
  bool names_nodes = true;
};

// A view whose nodes are the cells of a lattice, for which a search may have a faster form.
template <typename AnyView>
concept OfCells = requires(const AnyView& view) {
  view.Moves(view.graph().cell(0));
};

}  // namespace waypost
