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
#include "server/index/corners/corner_graph.h"
#include "server/search/hub_table.h"

namespace waypost {

// Copies share their memory.
class HubLabels {
 public:
  using Links = std::span<const CornerLink>;

  // Fails with RESOURCE_EXHAUSTED as soon as the labels pass the budget.
  static absl::StatusOr<HubLabels> Build(const Contraction& contraction,
                                         const BuildControl& control);

  // Makes them right for a graph in which some corners have other arcs. It makes the labels of
  // those again, and then of each corner below a label that has changed. Gives false once `work`
  // has run out.
  bool Repair(const CornerGraph& graph, std::span<const uint32_t> changed, int64_t& work);

  size_t bytes() const { return labels_.bytes(); }
  size_t added_bytes() const { return labels_.added_bytes(); }

  // Starts to fetch what the next two will read.
  void Prefetch(Links links) const;
  // Notes in `table` the shortest way from one end to each hub.
  void Spread(Links links, HubTable& table) const;
  // The hub of a way from there to the other end that is shorter than `length`, which it lowers;
  // or kNoNode.
  uint32_t Meet(Links links, const HubTable& table, int64_t& length, const CornerLink*& link) const;
  // Which of the links that were spread leads to a hub.
  const CornerLink& LinkTo(uint32_t hub, Links links, const HubTable& table) const;
  // Appends the arcs from a link's corner up to one of its hubs.
  void Climb(const CornerGraph& graph, const CornerLink& link, uint32_t hub,
             std::vector<uint32_t>& arcs) const;

 private:
  class Builder;

  // A label's entries are those of side 0, then of either side, then of side 1, each nearest first.
  struct Sides {
    uint16_t either_from = 0;
    uint16_t either_to = 0;

    bool operator==(const Sides&) const = default;
  };
  // The first move toward a hub: which arc of the corner, and where the hub is in the next label.
  struct Step {
    uint16_t arc;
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
  std::span<const Entry> EntriesOf(uint32_t corner) const {
    return {labels_[corner].first, labels_[corner].size * 2 / 3};
  }
  std::span<const Entry> EntriesFor(const CornerLink& link) const;
  Step StepOf(uint32_t corner, size_t place) const;

  // By corner: its entries, and then their steps, two to a word.
  SharedLists<Entry, Sides> labels_;
  uint32_t count_ = 0;
};

}  // namespace waypost
