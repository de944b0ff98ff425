#include "server/search/tracer.h"

namespace waypost {

template <typename Item>
bool Tracer::HasRoomIn(const std::vector<Item>& items) {
  if (items.size() < room_) return true;
  trace_.truncated = true;
  return false;
}

uint64_t Tracer::IdOf(NodeId node) const {
  return std::visit([node](const auto& kind) { return uint64_t{kind.graph().id(node)}; }, view_);
}

void Tracer::AddNode(NodeId node) {
  // A timed search has nodes of its own, past the graph's.
  if (node >= NodeCount(view_)) return;
  // Several pieces of a polygon have one id.
  const uint64_t id = IdOf(node);
  if (seen_.contains(id) || !HasRoomIn(trace_.expanded_nodes)) return;
  seen_.insert(id);
  trace_.expanded_nodes.push_back(id);
}

void Tracer::AddLesson(NodeId node, double cost) {
  if (HasRoomIn(trace_.lessons)) trace_.lessons.push_back({IdOf(node), cost});
}

}  // namespace waypost
