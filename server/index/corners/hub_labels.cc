#include "server/index/corners/hub_labels.h"

#include <algorithm>
#include <limits>

#include "common/status_macros.h"
#include "server/base/hot_code.h"
#include "server/index/corners/corner_map.h"

namespace waypost {

// Makes each label from those of the corner's higher neighbours.
class HubLabels::Builder {
 public:
  explicit Builder(const Contraction& contraction)
      : graph_(contraction.graph),
        origins_(contraction.origins),
        ranks_(contraction.ranks),
        climbs_(graph_.count(), kNever),
        offers_(graph_.count()) {
    built_.labels_.resize(graph_.count());
  }

  absl::StatusOr<HubLabels> Run(const BuildControl& control) && {
    for (const uint32_t rank : Order()) {
      Gather(rank);
      if (!Append(rank)) return absl::ResourceExhaustedError("hub labels cannot count so far");
      for (const uint32_t hub : candidates_) climbs_[hub] = kNever;
      RETURN_IF_ERROR(
          control.Fits("hub labels", built_.entries_.size() * (sizeof(Entry) + sizeof(Step))));
    }
    built_.heads_.reserve(graph_.edges.size());
    for (const UpwardGraph::Edge& edge : graph_.edges) built_.heads_.push_back(edge.high);
    MakeHot(built_.entries_);
    MakeHot(built_.steps_);
    return std::move(built_);
  }

 private:
  static constexpr uint64_t kNever = uint64_t{1} << 62;
  static constexpr size_t kMostInLabel = std::numeric_limits<uint16_t>::max();

  // What the higher neighbours have of one hub.
  struct Offers {
    Step best;
    uint32_t count;
  };

  // Each corner after its higher neighbours, and otherwise across the map, so that the labels which
  // it is made from are still in the processor's cache.
  std::vector<uint32_t> Order() const {
    std::vector<uint32_t> order;
    order.reserve(ranks_.size());
    std::vector<bool> listed(ranks_.size());
    std::vector<uint32_t> waiting;
    for (const uint32_t first : ranks_) {
      for (waiting.push_back(first); !waiting.empty();) {
        const uint32_t rank = waiting.back();
        for (const UpwardGraph::Edge& edge : graph_.EdgesOf(rank)) {
          if (!listed[edge.high]) waiting.push_back(edge.high);
        }
        if (waiting.back() != rank) continue;
        waiting.pop_back();
        if (!listed[rank]) order.push_back(rank);
        listed[rank] = true;
      }
    }
    return order;
  }

  std::span<const Entry> LabelOf(uint32_t rank) const {
    return {built_.entries_.data() + built_.labels_[rank].first_entry, built_.labels_[rank].size};
  }

  void Gather(uint32_t rank) {
    candidates_.clear();
    for (uint16_t number = 0; const UpwardGraph::Edge& edge : graph_.EdgesOf(rank)) {
      for (uint16_t place = 0; const Entry entry : LabelOf(edge.high)) {
        const uint32_t hub = HubOf(entry);
        const uint64_t length = LengthOf(entry) + static_cast<uint64_t>(edge.length);
        if (climbs_[hub] == kNever) {
          candidates_.push_back(hub);
          offers_[hub].count = 0;
        }
        ++offers_[hub].count;
        if (length < climbs_[hub]) {
          climbs_[hub] = length;
          offers_[hub].best = {number, place};
        }
        ++place;
      }
      ++number;
    }
  }

  // A hub is needless if a way through a higher one is as short. Such a way starts toward a
  // neighbour that has found the hub needless too, or never reached it.
  bool IsNeedless(uint32_t hub, size_t neighbours) const {
    if (offers_[hub].count == neighbours) return false;
    const uint64_t climb = climbs_[hub];
    const auto has_a_way = [&](std::span<const Entry> nearest_first) {
      for (const Entry entry : nearest_first) {
        if (LengthOf(entry) >= climb) break;
        if (climbs_[HubOf(entry)] + LengthOf(entry) <= climb) return true;
      }
      return false;
    };
    const Label& label = built_.labels_[hub];
    const std::span<const Entry> entries = LabelOf(hub);
    // The hub itself is the first of either side.
    return has_a_way(entries.first(label.either_from)) ||
           has_a_way(entries.first(label.either_to).subspan(label.either_from + 1U)) ||
           has_a_way(entries.subspan(label.either_to));
  }

  // False if a number does not fit its field.
  bool Append(uint32_t rank) {
    std::vector<Entry>& entries = built_.entries_;
    const size_t first = entries.size();
    if (std::max(candidates_.size() + 1, graph_.EdgesOf(rank).size()) > kMostInLabel ||
        first + kMostInLabel > std::numeric_limits<uint32_t>::max() || rank >> kHubBits != 0) {
      return false;
    }
    for (std::vector<Entry>& side : by_side_) side.clear();
    for (const uint32_t hub : candidates_) {
      if (climbs_[hub] >> (64 - kHubBits) != 0) return false;
      if (IsNeedless(hub, graph_.EdgesOf(rank).size())) continue;
      const uint32_t side = origins_[graph_.first[rank] + offers_[hub].best.edge].side;
      by_side_[side].push_back(climbs_[hub] << kHubBits | hub);
    }
    const auto append = [&](uint32_t side) {
      std::ranges::sort(by_side_[side]);
      entries.insert(entries.end(), by_side_[side].begin(), by_side_[side].end());
      for (const Entry entry : by_side_[side]) built_.steps_.push_back(offers_[HubOf(entry)].best);
      return static_cast<uint16_t>(entries.size() - first);
    };
    Label& label = built_.labels_[rank];
    label = {static_cast<uint32_t>(first), graph_.first[rank], append(0)};
    entries.push_back(rank);
    built_.steps_.emplace_back();
    label.either_to = append(CornerMap::kEitherSide);
    label.size = append(1);
    return true;
  }

  const UpwardGraph& graph_;
  const std::vector<UpwardGraph::Origin>& origins_;
  const std::vector<uint32_t>& ranks_;
  HubLabels built_;
  // For the label at hand; the first two by hub.
  std::vector<uint64_t> climbs_;
  std::vector<Offers> offers_;
  std::vector<uint32_t> candidates_;
  std::array<std::vector<Entry>, 3> by_side_;
};

absl::StatusOr<HubLabels> HubLabels::Build(const Contraction& contraction,
                                           const BuildControl& control) {
  return Builder(contraction).Run(control);
}

inline std::span<const HubLabels::Entry> HubLabels::EntriesFor(const CornerLink& link) const {
  const Label& label = labels_[link.rank];
  const Entry* first = &entries_[label.first_entry];
  return {first + (link.side == 0 ? label.either_from : 0),
          first + (link.side == 0 ? label.size : label.either_to)};
}

void HubLabels::Prefetch(Links links) const {
  constexpr size_t kEntriesPerLine = 8;
  for (const CornerLink& link : links) {
    const Entry* first = EntriesFor(link).data();
    for (size_t line = 0; line < 4; ++line) __builtin_prefetch(first + line * kEntriesPerLine);
  }
}

void HubLabels::Spread(Links links, HubTable& table) const {
  RunHot([this, links, &table] {
    table.Reset(labels_.size());
    uint64_t* values = table.values();
    for (uint64_t number = 0; const CornerLink& link : links) {
      const uint64_t base = table.base() + (static_cast<uint64_t>(link.length) << kLinkBits) +
                            std::min(number++, kLastLink);
      for (const Entry entry : EntriesFor(link)) {
        uint64_t& value = values[HubOf(entry)];
        value = std::min(value, base + (LengthOf(entry) << kLinkBits));
      }
    }
  });
}

uint32_t HubLabels::Meet(Links links, const HubTable& table, int64_t& length,
                         const CornerLink*& link) const {
  return RunHot([this, links, &table, &length, &link] {
    const uint64_t* values = table.values();
    const auto through = [values](Entry entry) {
      return (values[HubOf(entry)] >> kLinkBits) + LengthOf(entry);
    };
    const uint64_t base = table.base() >> kLinkBits;
    uint64_t best = base + std::min(static_cast<uint64_t>(length), HubTable::kSpan >> kLinkBits);
    const CornerLink* nearest = nullptr;
    for (const CornerLink& each : links) {
      uint64_t least = std::numeric_limits<int64_t>::max();
      for (const Entry entry : EntriesFor(each)) least = std::min(least, through(entry));
      least += static_cast<uint64_t>(each.length);
      nearest = least < best ? &each : nearest;
      best = std::min(best, least);
    }
    if (nearest == nullptr) return kNoNode;
    link = nearest;
    length = static_cast<int64_t>(best - base);
    return HubOf(
        *std::ranges::find(EntriesFor(*link), best - static_cast<uint64_t>(link->length), through));
  });
}

const CornerLink& HubLabels::LinkTo(uint32_t hub, Links links, const HubTable& table) const {
  const uint64_t value = table.values()[hub] - table.base();
  if ((value & kLastLink) < kLastLink) return links[value & kLastLink];
  return *std::ranges::find_if(links.subspan(kLastLink), [&](const CornerLink& link) {
    const uint64_t climb = (value >> kLinkBits) - static_cast<uint64_t>(link.length);
    return std::ranges::any_of(EntriesFor(link), [&](Entry entry) {
      return HubOf(entry) == hub && LengthOf(entry) == climb;
    });
  });
}

void HubLabels::Climb(const CornerLink& link, uint32_t hub, std::vector<uint32_t>& edges) const {
  auto entry =
      static_cast<size_t>(&*std::ranges::find(EntriesFor(link), hub, HubOf) - entries_.data());
  for (uint32_t rank = link.rank; rank != hub;) {
    const Step step = steps_[entry];
    edges.push_back(labels_[rank].first_edge + step.edge);
    rank = heads_[edges.back()];
    entry = labels_[rank].first_entry + step.place;
  }
}

}  // namespace waypost
