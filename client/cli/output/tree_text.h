#pragma once

#include <cstdint>
#include <iostream>
#include <map>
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
  // A node comes after its neighbour toward the root.
  std::map<uint64_t, std::string> labels;
  for (const Node& node : tree.nodes()) {
    if (!node.name().empty()) labels[node.node()] = node.name();
    const auto linked = labels.find((node.*link)());
    table.Add({FormatNode(node.node(), node.name()),
               FormatNode((node.*link)(), linked == labels.end() ? "" : linked->second),
               FormatNumber(node.cost()),
               node.has_position() ? FormatPosition(node.position()) : ""});
  }
  std::cout << '\n';
  table.Print();
}

}  // namespace waypost::cli
