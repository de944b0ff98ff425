#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "server/graph/types.h"

namespace waypost {

// What a search knows about each node. Records carry the stamp of the search that wrote them, so
// the table is never cleared, and only the pages that searches have touched take memory.
class NodeTable {
 public:
  struct Record {
    double cost;
    NodeId parent;
    uint32_t stamp;
  };

  NodeTable() = default;
  NodeTable(const NodeTable&) = delete;
  NodeTable& operator=(const NodeTable&) = delete;
  ~NodeTable();

  // Forgets every record, and makes room for nodes below `node_count`.
  void Reset(size_t node_count);

  bool reached(NodeId node) const { return records_[node].stamp >= open_stamp_; }
  bool closed(NodeId node) const { return records_[node].stamp > open_stamp_; }
  // Infinite for a node not reached.
  double cost(NodeId node) const { return reached(node) ? records_[node].cost : kInfinity; }
  // Requires reached(node).
  const Record& operator[](NodeId node) const { return records_[node]; }

  void Open(NodeId node, double cost, NodeId parent) {
    records_[node] = {cost, parent, open_stamp_};
  }
  // Requires reached(node), and a cost without a sign, so that its bits sort as it does. This is
  // for loops whose outcomes are hard to predict: given a comparison, the compiler would branch.
  void Lower(NodeId node, double cost, NodeId parent) {
    Record& record = records_[node];
    const auto known = std::bit_cast<int64_t>(record.cost);
    const int64_t change = std::bit_cast<int64_t>(cost) - known;
    const int64_t if_lower = change >> 63;
    record.cost = std::bit_cast<double>(known + (change & if_lower));
    record.parent ^= (record.parent ^ parent) & static_cast<NodeId>(if_lower);
  }
  void Close(NodeId node) { records_[node].stamp = open_stamp_ + 1; }

 private:
  void Release();

  Record* records_ = nullptr;
  size_t capacity_ = 0;
  uint32_t open_stamp_ = 0;
};

}  // namespace waypost
