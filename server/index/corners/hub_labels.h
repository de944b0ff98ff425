#pragma once

// For each corner, the higher corners that its cheapest paths climb to, and how far they are. The
// cheapest path between two corners goes through a hub of both, so a query reads lists and searches
// nothing. A path that comes to a corner on one side of its wall leaves on the other, so a label is
// kept by sides and a query reads about half of it.
//
// Abraham, Delling, Goldberg and Werneck, "Hierarchical Hub Labelings for Shortest Paths", 2012.

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/index/build_control.h"
#include "server/index/corners/upward_graph.h"
#include "server/search/hub_table.h"

namespace waypost {

// Immutable.
class HubLabels {
 public:
  using Links = std::span<const CornerLink>;

  // Fails with RESOURCE_EXHAUSTED as soon as the labels pass the budget.
  static absl::StatusOr<HubLabels> Build(const Contraction& contraction,
                                         const BuildControl& control);

  size_t bytes() const { return HeapBytes(labels_, entries_, steps_, heads_); }

  // Starts to fetch what the next two will read.
  void Prefetch(Links links) const;
  // Notes in `table` the shortest way from one end to each hub.
  void Spread(Links links, HubTable& table) const;
  // The hub of a way from there to the other end that is shorter than `length`, which it lowers;
  // or kNoNode.
  uint32_t Meet(Links links, const HubTable& table, int64_t& length, const CornerLink*& link) const;
  // Which of the links that were spread leads to a hub.
  const CornerLink& LinkTo(uint32_t hub, Links links, const HubTable& table) const;
  // Appends the edges from a link's corner up to one of its hubs.
  void Climb(const CornerLink& link, uint32_t hub, std::vector<uint32_t>& edges) const;

 private:
  class Builder;

  // Its entries are those of side 0, then of either side, then of side 1, each nearest first.
  struct Label {
    uint32_t first_entry = 0;
    uint32_t first_edge = 0;
    uint16_t either_from = 0;
    uint16_t either_to = 0;
    uint16_t size = 0;
  };
  // The first move toward a hub: which edge of the corner, and where the hub is in the next label.
  struct Step {
    uint16_t edge;
    uint16_t place;
  };
  // A length, and then the hub in the lowest bits.
  using Entry = uint64_t;
  static constexpr int kHubBits = 24;
  // A value of the table is a length, and then the number of a link, as far as these bits count.
  static constexpr int kLinkBits = 12;
  static constexpr uint64_t kLastLink = (1 << kLinkBits) - 1;

  static uint32_t HubOf(Entry entry) { return entry & ((1U << kHubBits) - 1); }
  static uint64_t LengthOf(Entry entry) { return entry >> kHubBits; }
  std::span<const Entry> EntriesFor(const CornerLink& link) const;

  std::vector<Label> labels_;
  std::vector<Entry> entries_;
  std::vector<Step> steps_;      // By entry.
  std::vector<uint32_t> heads_;  // By edge.
};

}  // namespace waypost
