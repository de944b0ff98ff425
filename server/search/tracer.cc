#include "server/search/tracer.h"

namespace waypost {

template <typename Item>
bool Tracer::HasRoomIn(const std::vector<Item>& items) {
  if (items.size() < room_) return true;
  trace_.truncated = true;
  return false;
}

uint64_t Tracer::IdOf(NodeId node) const {
  return std::visit([node](const auto& kind) { return uint64_t{kind.id(node)}; }, graph_);
}

void Tracer::AddNode(NodeId node) {
  // A timed search has nodes of its own, past the graph's.
  if (node >= std::visit([](const auto& kind) { return kind.node_count(); }, graph_)) return;
  if (seen_.contains(node) || !HasRoomIn(trace_.expanded_nodes)) return;
  seen_.insert(node);
  trace_.expanded_nodes.push_back(IdOf(node));
}

void Tracer::AddLesson(NodeId node, double cost) {
  if (HasRoomIn(trace_.lessons)) trace_.lessons.push_back({IdOf(node), cost});
}

}  // namespace waypost
