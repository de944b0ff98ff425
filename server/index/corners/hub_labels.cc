#include "server/index/corners/hub_labels.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "server/base/hot_code.h"

namespace waypost {

inline std::span<const HubLabels::Entry> HubLabels::EntriesFor(const CornerLink& link) const {
  const auto& [first, words, sides] = labels_[link.rank];
  return {first + (link.side == 0 ? sides.either_from : 0),
          first + (link.side == 0 ? words * 2 / 3 : sides.either_to)};
}

inline HubLabels::Step HubLabels::StepOf(uint32_t corner, size_t place) const {
  const std::span<const Entry> entries = EntriesOf(corner);
  return std::bit_cast<std::array<Step, 2>>(entries.data()[entries.size() + place / 2])[place % 2];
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
    table.Reset(count_);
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

void HubLabels::Climb(const CornerGraph& graph, const CornerLink& link, uint32_t hub,
                      std::vector<uint32_t>& arcs) const {
  auto place = static_cast<size_t>(&*std::ranges::find(EntriesFor(link), hub, HubOf) -
                                   labels_[link.rank].first);
  for (uint32_t corner = link.rank; corner != hub;) {
    const Step step = StepOf(corner, place);
    const CornerGraph::Arc& arc = graph.ArcsOf(corner)[step.arc];
    arcs.push_back(arc.id);
    corner = arc.high;
    place = step.place;
  }
}

}  // namespace waypost
