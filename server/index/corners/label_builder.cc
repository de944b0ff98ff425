#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "common/status_macros.h"
#include "server/index/corners/corner_map.h"
#include "server/index/corners/hub_labels.h"

namespace waypost {

// Makes each label from those of the corner's higher neighbours.
class HubLabels::Builder {
 public:
  Builder(const CornerGraph& graph, HubLabels& labels)
      : graph_(graph), built_(labels), climbs_(graph.count(), kNever), offers_(graph.count()) {
    built_.count_ = graph.count();
  }

  absl::Status BuildAll(const std::vector<uint32_t>& ranks, const BuildControl& control) {
    size_t bytes = 0;
    for (const uint32_t corner : Order(ranks)) {
      if (!Make(corner)) return absl::ResourceExhaustedError("hub labels cannot count so far");
      built_.labels_.Set(corner, words_, sides_);
      RETURN_IF_ERROR(control.Fits("hub labels", bytes += words_.size() * sizeof(Entry)));
    }
    return absl::OkStatus();
  }

  bool Repair(std::span<const uint32_t> changed, int64_t& work) {
    std::vector<uint8_t> marks(graph_.count());
    for (const uint32_t corner : changed) marks[corner] = kDue;
    for (uint32_t place = 0; place < graph_.count(); ++place) {
      const uint32_t corner = graph_.FromTop(place);
      uint8_t seen = marks[corner];
      for (const CornerGraph::Arc& arc : graph_.ArcsOf(corner)) seen |= marks[arc.high];
      if (seen == 0) continue;
      if (!Make(corner) || steps_ > work) return false;
      marks[corner] = Replace(corner, (seen & kBelowRaised) != 0, marks);
    }
    work -= steps_;
    return true;
  }

 private:
  static constexpr uint64_t kNever = uint64_t{1} << 62;
  static constexpr size_t kMostInLabel = std::numeric_limits<uint16_t>::max();

  // What a repair knows of a corner. Any mark makes the corners below it due.
  enum Mark : uint8_t {
    kDue = 1,
    // A hub has left its label, or is farther. Other labels may have left this corner out for a way
    // through that hub.
    kRaised = 2,
    // It is raised, or one of its hubs is.
    kBelowRaised = 4,
  };

  // What the higher neighbours have of one hub.
  struct Offers {
    Step best;
    uint32_t count;
  };

  // Each corner after its higher neighbours, and otherwise across the map, so that the labels which
  // it is made from are still in the processor's cache.
  std::vector<uint32_t> Order(const std::vector<uint32_t>& ranks) const {
    std::vector<uint32_t> order;
    order.reserve(ranks.size());
    std::vector<bool> listed(ranks.size());
    std::vector<uint32_t> waiting;
    for (const uint32_t first : ranks) {
      for (waiting.push_back(first); !waiting.empty();) {
        const uint32_t corner = waiting.back();
        for (const CornerGraph::Arc& arc : graph_.ArcsOf(corner)) {
          if (!listed[arc.high]) waiting.push_back(arc.high);
        }
        if (waiting.back() != corner) continue;
        waiting.pop_back();
        if (!listed[corner]) order.push_back(corner);
        listed[corner] = true;
      }
    }
    return order;
  }

  // Gives the number of neighbours.
  uint32_t Gather(uint32_t corner) {
    for (const uint32_t hub : candidates_) climbs_[hub] = kNever;
    candidates_.clear();
    uint32_t neighbours = 0;
    const std::span<const CornerGraph::Arc> arcs = graph_.ArcsOf(corner);
    for (size_t number = 0; number < arcs.size(); ++number) {
      if (arcs[number].shadowed != 0) continue;
      ++neighbours;
      steps_ += std::ssize(built_.EntriesOf(arcs[number].high));
      for (uint16_t place = 0; const Entry entry : built_.EntriesOf(arcs[number].high)) {
        const uint32_t hub = HubOf(entry);
        const uint64_t length = LengthOf(entry) + arcs[number].length;
        if (climbs_[hub] == kNever) {
          candidates_.push_back(hub);
          offers_[hub].count = 0;
        }
        ++offers_[hub].count;
        if (length < climbs_[hub]) {
          climbs_[hub] = length;
          offers_[hub].best = {static_cast<uint16_t>(number), place};
        }
        ++place;
      }
    }
    steps_ += 8 * std::ssize(candidates_);
    return neighbours;
  }

  // A hub is needless if a way through a higher one is as short. Such a way starts toward a
  // neighbour that has found the hub needless too, or never reached it.
  bool IsNeedless(uint32_t hub, uint32_t neighbours) const {
    if (offers_[hub].count == neighbours) return false;
    const uint64_t climb = climbs_[hub];
    const auto has_a_way = [&](std::span<const Entry> nearest_first) {
      for (const Entry entry : nearest_first) {
        if (LengthOf(entry) >= climb) break;
        if (climbs_[HubOf(entry)] + LengthOf(entry) <= climb) return true;
      }
      return false;
    };
    const Sides sides = built_.labels_[hub].extra;
    const std::span<const Entry> entries = built_.EntriesOf(hub);
    // The hub itself is the first of either side.
    return has_a_way(entries.first(sides.either_from)) ||
           has_a_way(entries.first(sides.either_to).subspan(sides.either_from + 1U)) ||
           has_a_way(entries.subspan(sides.either_to));
  }

  // Puts the corner's label in `words_` and `sides_`. False if a number does not fit its field.
  bool Make(uint32_t corner) {
    const uint32_t neighbours = Gather(corner);
    const std::span<const CornerGraph::Arc> arcs = graph_.ArcsOf(corner);
    if (std::max(candidates_.size() + 1, arcs.size()) > kMostInLabel || corner >> kHubBits != 0)
      return false;
    for (std::vector<Entry>& side : by_side_) side.clear();
    by_side_[CornerMap::kEitherSide].push_back(corner);
    offers_[corner].best = {};
    for (const uint32_t hub : candidates_) {
      if (climbs_[hub] >> (64 - kHubBits) != 0) return false;
      if (IsNeedless(hub, neighbours)) {
        offers_[hub].count = 0;
      } else {
        by_side_[arcs[offers_[hub].best.arc].side].push_back(climbs_[hub] << kHubBits | hub);
      }
    }
    words_.clear();
    const auto append = [&](uint32_t side) {
      std::ranges::sort(by_side_[side]);
      words_.insert(words_.end(), by_side_[side].begin(), by_side_[side].end());
      return static_cast<uint16_t>(words_.size());
    };
    sides_.either_from = append(0);
    sides_.either_to = append(CornerMap::kEitherSide);
    const size_t count = append(1);
    const auto step = [&](size_t place) {
      return place < count ? offers_[HubOf(words_[place])].best : Step{};
    };
    for (size_t place = 0; place < count; place += 2) {
      words_.push_back(std::bit_cast<Entry>(std::array{step(place), step(place + 1)}));
    }
    return true;
  }

  // Follows Make, and gives the corner's marks.
  uint8_t Replace(uint32_t corner, bool may_be_below_raised, const std::vector<uint8_t>& marks) {
    const std::span<const Entry> old = built_.EntriesOf(corner);
    const std::span<const Entry> entries = std::span(words_).first(words_.size() * 2 / 3);
    const auto is_farther = [&](Entry entry) {
      const uint32_t hub = HubOf(entry);
      return hub != corner && (climbs_[hub] > LengthOf(entry) || offers_[hub].count == 0);
    };
    const auto is_raised = [&](Entry entry) { return (marks[HubOf(entry)] & kRaised) != 0; };
    unsigned own = 0;
    if (!std::ranges::equal(old, entries))
      own |= std::ranges::any_of(old, is_farther) ? kRaised | kBelowRaised : kDue;
    if (may_be_below_raised && std::ranges::any_of(entries, is_raised)) own |= kBelowRaised;
    const auto& label = built_.labels_[corner];
    if (label.extra != sides_ || !std::ranges::equal(label.items(), words_))
      built_.labels_.Set(corner, words_, sides_);
    return static_cast<uint8_t>(own);
  }

  const CornerGraph& graph_;
  HubLabels& built_;
  int64_t steps_ = 0;
  // For the label at hand; the first two by hub.
  std::vector<uint64_t> climbs_;
  std::vector<Offers> offers_;
  std::vector<uint32_t> candidates_;
  std::array<std::vector<Entry>, 3> by_side_;
  std::vector<Entry> words_;
  Sides sides_;
};

absl::StatusOr<HubLabels> HubLabels::Build(const Contraction& contraction,
                                           const BuildControl& control) {
  HubLabels labels;
  labels.labels_ = SharedLists<Entry, Sides>(contraction.graph.MostCorners());
  RETURN_IF_ERROR(Builder(contraction.graph, labels).BuildAll(contraction.ranks, control));
  labels.labels_.Pack(labels.count_);
  return labels;
}

bool HubLabels::Repair(const CornerGraph& graph, std::span<const uint32_t> changed, int64_t& work) {
  if (!Builder(graph, *this).Repair(changed, work)) return false;
  labels_.Pack(count_);
  return true;
}

}  // namespace waypost
