#include "server/index/cch/dissection.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

#include "common/status_macros.h"
#include "server/index/metis_lock.h"

namespace waypost {
namespace {

// METIS orders this many nodes in some tens of milliseconds.
constexpr size_t kMostOrderedWhole = 8192;
// Enough for any graph whose parts are about even.
constexpr int kMostHalvings = 48;

absl::Status MetisFailed() {
  return absl::ResourceExhaustedError("METIS could not order the nodes");
}

class Dissection {
 public:
  Dissection(const Adjacency& graph, const BuildControl& control)
      : graph_(graph), control_(control), places_(graph.first.size() - 1, kOutside) {}

  // Rearranges `nodes` into their order.
  absl::Status Order(std::span<idx_t> nodes, int depth) {
    RETURN_IF_ERROR(control_.StillWanted());
    if (nodes.size() <= kMostOrderedWhole || depth == kMostHalvings) return OrderWhole(nodes);
    ASSIGN_OR_RETURN(const Halves halves, Separate(nodes));
    if (std::max(halves[0], halves[1]) == nodes.size()) return OrderWhole(nodes);
    RETURN_IF_ERROR(Order(nodes.first(halves[0]), depth + 1));
    return Order(nodes.subspan(halves[0], halves[1]), depth + 1);
  }

 private:
  static constexpr idx_t kOutside = -1;
  using Halves = std::array<size_t, 2>;

  Adjacency Subgraph(std::span<const idx_t> nodes) {
    for (idx_t place = 0; const idx_t node : nodes) PlaceOf(node) = place++;
    Adjacency part;
    for (const idx_t node : nodes) {
      const auto own = static_cast<size_t>(node);
      for (idx_t i = graph_.first[own]; i < graph_.first[own + 1]; ++i) {
        const idx_t other = PlaceOf(graph_.list[static_cast<size_t>(i)]);
        if (other != kOutside) part.list.push_back(other);
      }
      part.first.push_back(static_cast<idx_t>(part.list.size()));
    }
    for (const idx_t node : nodes) PlaceOf(node) = kOutside;
    return part;
  }

  absl::Status OrderWhole(std::span<idx_t> nodes) {
    Adjacency part = Subgraph(nodes);
    if (part.list.empty()) return absl::OkStatus();
    idx_t count = part.size();
    std::vector<idx_t> order(nodes.size());
    std::vector<idx_t> inverse(nodes.size());
    if (!RunMetis([&] {
          return METIS_NodeND(&count, part.first.data(), part.list.data(), nullptr, nullptr,
                              order.data(), inverse.data());
        })) {
      return MetisFailed();
    }
    for (idx_t& place : order) place = nodes[static_cast<size_t>(place)];
    std::ranges::copy(order, nodes.begin());
    return absl::OkStatus();
  }

  // Puts the two halves first and the separator last, and gives the sizes of the halves.
  absl::StatusOr<Halves> Separate(std::span<idx_t> nodes) {
    Adjacency part = Subgraph(nodes);
    if (part.list.empty()) return Halves{};
    idx_t count = part.size();
    idx_t separator_size = 0;
    std::vector<idx_t> sides(nodes.size());
    if (!RunMetis([&] {
          return METIS_ComputeVertexSeparator(&count, part.first.data(), part.list.data(), nullptr,
                                              nullptr, &separator_size, sides.data());
        })) {
      return MetisFailed();
    }
    const std::vector<idx_t> before(nodes.begin(), nodes.end());
    std::array<size_t, 3> sizes{};
    auto next = nodes.begin();
    for (size_t side = 0; side < sizes.size(); ++side) {
      for (size_t i = 0; i < before.size(); ++i) {
        if (static_cast<size_t>(sides[i]) != side) continue;
        *next++ = before[i];
        ++sizes[side];
      }
    }
    return Halves{sizes[0], sizes[1]};
  }

  idx_t& PlaceOf(idx_t node) { return places_[static_cast<size_t>(node)]; }

  const Adjacency& graph_;
  const BuildControl& control_;
  // Each node's number in the subgraph that is being made.
  std::vector<idx_t> places_;
};

}  // namespace

absl::StatusOr<std::vector<idx_t>> DissectionOrder(const Adjacency& graph,
                                                   const BuildControl& control) {
  std::vector<idx_t> order(graph.first.size() - 1);
  std::iota(order.begin(), order.end(), 0);
  RETURN_IF_ERROR(Dissection(graph, control).Order(order, 0));
  return order;
}

}  // namespace waypost
