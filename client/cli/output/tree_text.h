#pragma once

#include <cstdint>
#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"

namespace waypost::cli {

// Prints a cost tree or a flow field for people. `link` gives a node's neighbour toward the root.
template <typename Reply, typename Node>
void PrintTree(const Reply& tree, const std::string& link_heading, uint64_t (Node::*link)() const) {
  std::cout << EnumWord(tree.outcome()) << ": "
            << FormatCount(static_cast<uint64_t>(tree.nodes_size()), "node", "nodes") << " in "
            << FormatNanos(tree.stats().search_nanos()) << ", graph version "
            << tree.graph_version() << '\n';
  if (tree.nodes().empty()) return;
  Table table(">>><");
  table.Add({"NODE", link_heading, "COST", tree.nodes(0).has_position() ? "POSITION" : ""});
  for (const Node& node : tree.nodes()) {
    table.Add({absl::StrCat(node.node()), absl::StrCat((node.*link)()), FormatNumber(node.cost()),
               node.has_position() ? FormatPosition(node.position()) : ""});
  }
  std::cout << '\n';
  table.Print();
}

}  // namespace waypost::cli
