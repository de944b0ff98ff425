#include "server/index/clusters/interior.h"

#include <utility>

#include "absl/hash/hash.h"
#include "server/search/best_first/best_first.h"

namespace waypost {
namespace {

// Equal only for equal graphs. A cost is spelled out once, and then named by its number.
std::string KeyOf(const LocalGraph& graph, std::span<const uint16_t> portals) {
  std::string key;
  const auto number = [&key](size_t value) {
    for (; value >= 0x80; value >>= 7) key.push_back(static_cast<char>(value | 0x80));
    key.push_back(static_cast<char>(value));
  };
  number(portals.size());
  for (const uint16_t portal : portals) number(portal);
  absl::flat_hash_map<double, size_t> costs;
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    number(graph.ArcsFrom(node).size());
    for (const auto& [to, cost] : graph.ArcsFrom(node)) {
      number(to >= node ? 2 * (to - node) : 2 * (node - to) - 1);
      const auto [known, fresh] = costs.try_emplace(cost, costs.size());
      number(known->second);
      if (fresh) key.append(reinterpret_cast<const char*>(&cost), sizeof cost);
    }
  }
  key.shrink_to_fit();
  return key;
}

}  // namespace

Interior::Interior(std::string key, const LocalGraph& graph, std::span<const uint16_t> portals,
                   Scratch& scratch)
    : key_(std::move(key)), portal_count_(portals.size()), node_count_(graph.node_count()) {
  costs_.reserve(portal_count_ * portal_count_);
  previous_.reserve(portal_count_ * node_count_);
  const NodeTable& nodes = scratch.nodes;
  for (const uint16_t from : portals) {
    SearchAll(graph, node_count_, from, scratch);
    for (const uint16_t to : portals) costs_.push_back(nodes.cost(to));
    for (NodeId node = 0; node < node_count_; ++node) {
      previous_.push_back(static_cast<uint16_t>(nodes.reached(node) ? nodes[node].parent : node));
    }
  }
}

std::shared_ptr<const Interior> Interiors::Share(const LocalGraph& graph,
                                                 std::span<const uint16_t> portals,
                                                 Scratch& scratch) {
  std::string key = KeyOf(graph, portals);
  const size_t hash = absl::Hash<std::string>()(key);
  MutexLock lock(mutex_);
  std::shared_ptr<const Interior> interior = by_hash_[hash].lock();
  lock.Unlock();
  if (interior != nullptr && interior->key() == key) return interior;

  auto made = std::make_unique<const Interior>(std::move(key), graph, portals, scratch);
  *bytes_ += made->bytes();
  interior = {made.release(), [bytes = bytes_](const Interior* ended) {
                *bytes -= std::unique_ptr<const Interior>(ended)->bytes();
              }};
  lock.Lock();
  if (by_hash_.size() >= tidy_at_) {
    absl::erase_if(by_hash_, [](const auto& entry) { return entry.second.expired(); });
    tidy_at_ = 2 * by_hash_.size() + 64;
  }
  by_hash_[hash] = interior;
  return interior;
}

}  // namespace waypost
