#include "server/search/bounded/ida_star.h"

#include <algorithm>
#include <span>

#include "absl/container/flat_hash_map.h"

namespace waypost {
namespace {

class IdaStar final : public BoundedSearch {
 public:
  IdaStar(const SearchGraph& graph, NodeId start, SearchLimits limits, uint64_t max_nodes)
      : graph_(graph), start_(start), limits_(limits), max_nodes_(max_nodes) {
    threshold_ = proven_ = graph.Estimate(start);
    BeginRound();
  }

  SearchStatus Continue(Clock::time_point pause_at, uint64_t& expanded) override {
    const uint64_t before = expanded_;
    const SearchStatus status = Run(pause_at);
    expanded += expanded_ - before;
    return status;
  }

 private:
  struct Offer {
    double total;
    double cost;
    NodeId node;
  };
  struct Frame {
    uint32_t slot;
    // Its offers that are left lie from here to the end of the list, the best last.
    size_t first_offer;
  };
  struct Sighting {
    NodeId node;
    uint32_t round;
    double cost;
    uint32_t depth;
    bool on_path;
  };

  SearchStatus Run(Clock::time_point pause_at) {
    for (uint64_t step = 1; step % kStepsPerClock != 0 || Clock::now() < pause_at; ++step) {
      const bool round_over = frames_.empty() && offers_.empty();
      if (!path_.empty() && (round_over || !Cheaper(proven_, best_))) {
        floor_ = round_over ? std::max(proven_, std::min(best_, least_too_deep_)) : best_;
        return SearchStatus::kFound;
      }
      if (round_over && least_beyond_ == kInfinity) {
        const bool cut_short = too_dear_ || least_too_deep_ != kInfinity;
        return cut_short ? SearchStatus::kOverBudget : SearchStatus::kUnreachable;
      }
      if (expanded_ >= limits_.max_expansions) {
        floor_ = proven_;
        return path_.empty() ? SearchStatus::kOverBudget : SearchStatus::kFound;
      }
      if (round_over) {
        RaiseThreshold();
        BeginRound();
      } else if (!frames_.empty() && offers_.size() == frames_.back().first_offer) {
        table_[frames_.back().slot].on_path = false;
        frames_.pop_back();
      } else {
        const Offer offer = offers_.back();
        offers_.pop_back();
        Take(offer);
      }
    }
    return SearchStatus::kPaused;
  }

  void BeginRound() {
    ++round_;
    round_began_at_ = expanded_;
    least_beyond_ = least_too_deep_ = kInfinity;
    offers_.push_back({graph_.Estimate(start_), 0, start_});
  }

  void RaiseThreshold() {
    const uint64_t work = expanded_ - round_began_at_;
    if (work < 2 * last_work_) stride_ *= 2;
    if (work > 4 * last_work_) stride_ /= 2;
    last_work_ = work;
    stride_ = std::max(stride_, least_beyond_ - threshold_);
    threshold_ = std::max(threshold_ + stride_, least_beyond_);
    proven_ = std::max(proven_, std::min(least_beyond_, least_too_deep_));
  }

  // A node's cheapest known way is walked again in each round, so dearer ones never need be.
  bool IsNeedless(const Sighting& seen, double cost) const {
    if (seen.on_path || Cheaper(seen.cost, cost)) return true;
    if (Cheaper(cost, seen.cost) || seen.round != round_) return false;
    return least_too_deep_ == kInfinity || frames_.size() >= seen.depth;
  }

  void Take(const Offer& offer) {
    if (!Cheaper(offer.total, best_)) return;
    const auto known = slots_.find(offer.node);
    if (known != slots_.end() && IsNeedless(table_[known->second], offer.cost)) return;
    if (!limits_.Affords(offer.total)) {
      too_dear_ = true;
    } else if (Cheaper(threshold_, offer.total)) {
      least_beyond_ = std::min(least_beyond_, offer.total);
    } else if (frames_.size() == max_nodes_) {
      least_too_deep_ = std::min(least_too_deep_, offer.total);
    } else if (graph_.IsEnd(offer.node)) {
      best_ = offer.cost;
      path_.clear();
      for (const Frame& frame : frames_) path_.push_back(table_[frame.slot].node);
      path_.push_back(offer.node);
    } else {
      Descend(offer, known != slots_.end() ? known->second : MakeRoomFor(offer.node));
    }
  }

  uint32_t MakeRoomFor(NodeId node) {
    if (table_.size() < max_nodes_) {
      table_.emplace_back();
      return slots_[node] = static_cast<uint32_t>(table_.size() - 1);
    }
    do {
      hand_ = static_cast<uint32_t>((hand_ + 1) % table_.size());
    } while (table_[hand_].on_path);
    slots_.erase(table_[hand_].node);
    return slots_[node] = hand_;
  }

  void Descend(const Offer& offer, uint32_t slot) {
    table_[slot] = {offer.node, round_, offer.cost, static_cast<uint32_t>(frames_.size()), true};
    const size_t first = offers_.size();
    frames_.push_back({slot, first});
    graph_.ForEachMove(offer.node, [&](NodeId next, double cost) {
      offers_.push_back({offer.cost + cost + graph_.Estimate(next), offer.cost + cost, next});
    });
    std::ranges::sort(std::span(offers_).subspan(first), std::ranges::greater(), &Offer::total);
    ++expanded_;
    footprint_.Raise(table_.size(), HeapBytes(table_, frames_, offers_) + MapBytes(slots_));
  }

  const SearchGraph& graph_;
  const NodeId start_;
  const SearchLimits limits_;
  const uint64_t max_nodes_;

  std::vector<Frame> frames_;
  std::vector<Offer> offers_;
  std::vector<Sighting> table_;
  absl::flat_hash_map<NodeId, uint32_t> slots_;
  uint32_t hand_ = 0;

  uint32_t round_ = 0;
  double threshold_ = 0;
  double stride_ = 0;
  // No path costs less, by the rounds that have ended.
  double proven_ = 0;
  double best_ = kInfinity;
  // The least totals that this round turned away.
  double least_beyond_ = kInfinity;
  double least_too_deep_ = kInfinity;
  bool too_dear_ = false;
  uint64_t expanded_ = 0;
  uint64_t round_began_at_ = 0;
  uint64_t last_work_ = 0;
};

}  // namespace

std::unique_ptr<BoundedSearch> MakeIdaStar(const SearchGraph& graph, NodeId start,
                                           SearchLimits limits, uint64_t max_nodes) {
  return std::make_unique<IdaStar>(graph, start, limits, max_nodes);
}

}  // namespace waypost
